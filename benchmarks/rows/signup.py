"""Volunteers claiming shifts from their own page, and the planning page."""

import re
import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, time, timedelta
from http.client import HTTPConnection, HTTPResponse
from urllib.parse import urlencode

from benchmarks.measuring import Bench, Row, median_seconds, seconds
from portal.core.db import work
from portal.passes import pass_links

_CLAIMS, _SHIFTS = 400, 8


class Browser:
    """Keeps a cookie and a CSRF token, and like the other clients opens a connection for each request."""

    def __init__(self, port: int) -> None:
        self.port, self.cookie = port, ""
        reply, page = self.send("/login")
        self.cookie = reply.headers["Set-Cookie"].partition(";")[0]
        self.token = re.findall(r'name="csrf_token" value="([^"]+)"', page)[0]

    def send(self, path: str, form: dict[str, str] | None = None) -> tuple[HTTPResponse, str]:
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        body = None if form is None else urlencode(form | {"csrf_token": self.token})
        headers = {"Cookie": self.cookie, "Content-Type": "application/x-www-form-urlencoded"}
        connection.request("GET" if form is None else "POST", path, body, headers)
        reply = connection.getresponse()
        page = reply.read().decode()
        connection.close()
        assert reply.status == (200 if form is None else 302), (reply.status, page)
        return reply, page


def measure(bench: Bench) -> Iterator[Row]:
    crew = [each["id"] for each in bench.api.get("participants", participant_type="crew", per_page=_CLAIMS)["data"]]
    with bench.server.app.app_context(), work.unit_of_work():
        keys = list(pass_links.tokens_of(crew).values())
    shift_ids, phone = _add_shifts(bench), Browser(bench.server.port)
    claims = [f"/my/{key}/shifts/{shift_ids[n % _SHIFTS]}/claim" for n, key in enumerate(keys)]
    with ThreadPoolExecutor(8) as clients:
        times = list(clients.map(lambda path: seconds(phone.send, path, {}), claims))
    assert sum(bench.api.get(f"shifts/{id_}")["slots_filled"] for id_ in shift_ids) == len(keys)
    yield bench.in_p("Sign-up: p95 of claiming a shift, 8 clients", statistics.quantiles(times, n=20)[-1], 4, 1)
    yield bench.in_p(
        "Page: shifts to claim", median_seconds(phone.send, [f"/my/{key}/shifts/open" for key in keys[:20]]), 2, 0.5
    )
    for id_ in shift_ids:
        bench.api.send("DELETE", f"shifts/{id_}")

    for title, path in (("the shift plan", "shifts"), ("who is here", "attendance")):
        yield bench.in_p(f"Page: {title}", median_seconds(bench.visit, [path] * 20), 2, 0.5)


def _add_shifts(bench: Bench) -> list[int]:
    """On the last day, with a limit to be checked. They may overlap, so that no claim is refused."""
    last_day = datetime.fromisoformat(bench.api.get(bench.api.prefix)["end_date"])
    start = datetime.combine(last_day, time(12), UTC)
    times = {"starts_at": start.isoformat(), "ends_at": (start + timedelta(hours=8)).isoformat()}
    sections = bench.api.get("groups", kind="section", per_page=_SHIFTS)["data"]
    fields = {"title": "Extra", "slots_total": _CLAIMS, "allow_overlap": True, **times}
    return [bench.api.post("shifts", section_id=section["id"], **fields)["id"] for section in sections]
