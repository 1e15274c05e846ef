"""Where an outbound request may go. A user must not reach, through us, what only this server can reach."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import NamedTuple

from pydantic import AnyHttpUrl, ValidationError

from portal.core.i18n.translation import _

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
_PROTOCOL_ASSIGNMENTS = ip_network("192.0.0.0/24")  # Older Pythons count most of these as global.


class Refused(ValueError):
    """Its text is for the organiser."""


class Target(NamedTuple):
    is_secure: bool
    host: str
    port: int
    path: str

    @property
    def authority(self) -> str:
        """Returns the host and port as a `Host` header names them."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == (443 if self.is_secure else 80) else f"{host}:{self.port}"


def target_of(url: str) -> Target:
    """Reads it as a browser would, so that every spelling of a numeric address comes out the same."""
    try:
        parts = AnyHttpUrl(url)
    except ValidationError:
        raise Refused(_("Enter an address like https://example.org/hooks/stagedoor.")) from None
    if parts.username or parts.password:
        raise Refused(_("Leave the name and password out of the address. The signature shows that it is us."))
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme == "https", (parts.host or "").strip("[]"), parts.port or 0, path)


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast and address not in _PROTOCOL_ASSIGNMENTS
    carried = IPv4Address(int(address) % 2**32) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
    return is_public(carried) if carried else address in _GLOBAL_UNICAST and address.is_global


def addresses_of(target: Target, allow_private: bool) -> list[str]:
    """Looks up a target's addresses, and refuses private ones unless they are allowed.

    Connect to one of these, never to the name: a second look-up could give another answer. Raises an OSError if the
    name is not known.
    """
    if not allow_private and f".{target.host}".rstrip(".").endswith(".localhost"):
        raise _private(target)
    try:
        found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    except UnicodeError:
        raise Refused(_("This is not a valid host name.")) from None
    addresses = list(dict.fromkeys(str(place[0]) for *_kind, place in found))
    if not allow_private and not all(is_public(ip_address(address)) for address in addresses):
        raise _private(target)
    return addresses


def _private(target: Target) -> Refused:
    message = _(
        "%(host)s is a private, loopback or link-local address. "
        "Whoever runs this server can allow those with STAGEDOOR_WEBHOOK_ALLOW_PRIVATE=1.",
        host=target.host,
    )
    return Refused(message)
