"""Pages, reports and exports, and what open dashboards cost the gates."""

import io
import re
import statistics
import threading
import time
import zipfile
from collections.abc import Iterator

from benchmarks.measuring import Bench, Row, median_seconds, seconds, speed_kept
from portal.core.redis import current_redis
from portal.reports.registry import REPORTS

LISTS = ["people", "scans", "gear", "groups", "items", "rules", "zones", "checkpoints", "shifts", "allocations"]
LISTS += ["requirements", "requirements/1", "catering"]
# These count over everyone, and keep their figures until somebody changes.
COUNTING = {"groups": "groups", "items": "items", "rules": "rules", "the dashboard": "live"}
DASHBOARDS, REFRESH_SECONDS = 10, 3
_SHEET = "xl/worksheets/sheet1.xml"
ROUNDS, ROUND_SECONDS = 7, 6


def measure(bench: Bench) -> Iterator[Row]:
    def afresh(path: str) -> float:
        forget_figures(bench)
        return seconds(bench.visit, path)

    person = bench.api.get("participants", per_page=1)["data"][0]["id"]
    pages = {name: name for name in LISTS} | {"a person": f"people/{person}", "the dashboard": "live"}
    for title, path in pages.items():
        yield bench.in_p(f"Page: {title}", median_seconds(bench.visit, [path] * 15), 2, 0.5)
    for title, path in COUNTING.items():
        yield bench.in_p(f"Page: {title}, counted afresh", statistics.median(map(afresh, [path] * 5)), 2, 0.5)
    for title, path in ({name: name for name in REPORTS} | {"catering by diet": "catering?split=field:Diet"}).items():
        yield bench.in_p(f"Report: {title}", statistics.median(map(afresh, [f"reports/{path}"] * 5)), 20, 4)
    yield bench.in_p("Export of all participants as xlsx", median_seconds(export_people, [bench] * 3), 100, 30)
    yield _beside_dashboards(bench)


def forget_figures(bench: Bench) -> None:
    with bench.server.app.app_context():
        redis = current_redis().client
        for key in redis.scan_iter("stagedoor:figures:*", count=10_000):
            redis.delete(key)


def export_people(bench: Bench) -> None:
    with zipfile.ZipFile(io.BytesIO(bench.api.send("GET", "exports/participants.xlsx"))) as workbook:
        [last_row] = re.findall(rb'<dimension ref="A1:[A-Z]+(\d+)"', workbook.open(_SHEET).read(1000))
    assert int(last_row) > len(bench.workload.people)


def _beside_dashboards(bench: Bench) -> Row:
    """The mean, as a median would hide the scans that wait. Rounds alternate, so that a drift hits both alike."""

    def mean_scan() -> float:
        times, end = [], time.monotonic() + ROUND_SECONDS
        while time.monotonic() < end:
            times.append(seconds(bench.scan, next(bench.codes)))
            time.sleep(0.01)
        return statistics.mean(times)

    def refresh(stop: threading.Event) -> None:
        while not stop.wait(REFRESH_SECONDS / DASHBOARDS):
            bench.browser.get("live", headers={"HX-Request": "true"}).raise_for_status()

    rounds = []
    for _ in range(ROUNDS):
        alone, stop = mean_scan(), threading.Event()
        screens = threading.Thread(target=refresh, args=(stop,))
        screens.start()
        rounds.append((alone, mean_scan()))
        stop.set()
        screens.join()
    return speed_kept("Scan with ten dashboards open, speed kept", rounds, 0.91, 0.98)
