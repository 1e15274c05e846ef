"""Whom an attempt is counted against. Hundreds of people share one address at a festival.

So each limit has two parts. A tight one stops the browser that goes on trying, whose refused attempts then cost its
neighbours nothing. A wide one for the whole address stops a program that poses as many browsers.
"""

import ipaddress

from flask import has_request_context, request, session


def limits_on(what: str, client: str, a_browser: int, an_address: int) -> dict[str, int]:
    """Returns the two limits, by what each counts. `client` is the IP address."""
    shared = f"{what} from {network_of(client)}"
    if not has_request_context():
        return {shared: an_address}
    if browser := session.get("csrf_token"):  # Every page gives a browser this random value.
        return {shared: an_address, f"{shared} by {browser}": a_browser}
    # A first visit or a program. Many of those look alike, so one kind may use half of what the address has.
    return {shared: an_address, f"{shared} with {request.user_agent.string}": an_address // 2}


def network_of(client: str) -> str:
    """Returns what a client's attempts are counted under. Whoever has one IPv6 address has its whole /64."""
    try:
        address = ipaddress.IPv6Address(client)
    except ValueError:
        return client
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
