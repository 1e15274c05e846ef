"""Pages, reports and exports, and what open dashboards cost the gates."""

import re
import statistics
import threading
import time
from collections.abc import Iterator
from contextlib import closing

import httpx
from sqlalchemy import select

from benchmarks.measuring import Bench, Row, as_time, median_seconds, seconds
from portal.accounts.models import User
from portal.core.database import db
from portal.reports.shelf import REPORTS
from tests.support.cast import PASSWORD

LISTS = ["people", "scans", "gear", "groups", "items", "rules", "zones", "checkpoints", "shifts", "allocations"]
DASHBOARDS, REFRESH_SECONDS = 10, 3
ROUNDS, ROUND_SECONDS = 4, 6


def measure(bench: Bench) -> Iterator[Row]:
    with closing(_signed_in(bench)) as browser:

        def visit(path: str) -> float:
            browser.get(path).raise_for_status()
            return median_seconds(lambda _: browser.get(path).raise_for_status(), range(5))

        person = bench.api.get("participants", per_page=1)["data"][0]["id"]
        pages = {name: name for name in LISTS} | {"a person": f"people/{person}", "the dashboard": "live"}
        for title, path in pages.items():
            yield bench.in_p(f"Page: {title}", visit(path), 2, 0.5)
        for name in REPORTS:
            yield bench.in_p(f"Report: {name}", visit(f"reports/{name}"), 20, 4)
        yield bench.in_p("Report: catering by diet", visit("reports/catering?split=field:Diet"), 20, 4)
        workbook = median_seconds(lambda _: bench.api.send("GET", "exports/participants.xlsx"), range(3))
        yield bench.in_p("Export of all participants as xlsx", workbook, 100, 30)
        yield _beside_dashboards(bench, browser)


def _signed_in(bench: Bench) -> httpx.Client:
    with bench.server.app.app_context():
        email = db.session.scalars(select(User.email).order_by(User.id)).first()
    url = bench.server.url
    browser = httpx.Client(base_url=f"{url}/festivals/{bench.workload.festival_id}/", timeout=120, trust_env=False)
    token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(f"{url}/login").text)[1]
    browser.post(f"{url}/login", data={"csrf_token": token, "email": email, "password": PASSWORD})
    return browser


def _beside_dashboards(bench: Bench, browser: httpx.Client) -> Row:
    """The mean, as a median would hide the scans that wait. Rounds alternate, so that a drift hits both alike."""

    def scan_for_a_while() -> list[float]:
        times, end = [], time.monotonic() + ROUND_SECONDS
        while time.monotonic() < end:
            times.append(seconds(bench.scan, next(bench.codes)))
            time.sleep(0.01)
        return times

    def refresh(stop: threading.Event) -> None:
        while not stop.wait(REFRESH_SECONDS / DASHBOARDS):
            browser.get("live", headers={"HX-Request": "true"}).raise_for_status()

    alone, watched = [], []
    for _ in range(ROUNDS):
        alone += scan_for_a_while()
        stop = threading.Event()
        screens = threading.Thread(target=refresh, args=(stop,))
        screens.start()
        watched += scan_for_a_while()
        stop.set()
        screens.join()
    before, after = statistics.mean(alone), statistics.mean(watched)
    ours = f"{as_time(after)}, against {as_time(before)}"
    return Row("Scan with ten dashboards open, speed kept", ours, "", before / after, 0.91, 0.98)
