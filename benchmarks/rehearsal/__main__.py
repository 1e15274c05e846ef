"""Rehearses show day on a real `stagedoor serve`, recounts afterwards, and fails on any discrepancy."""

import argparse
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from itertools import cycle
from pathlib import Path

from sqlalchemy import select

from benchmarks import kept
from benchmarks.client import Client
from benchmarks.installation import durable_postgresql, serving
from benchmarks.measuring import Bench, as_time
from benchmarks.rehearsal import office
from benchmarks.rehearsal.crowd import Crowd
from benchmarks.rehearsal.diary import Diary, new_client
from benchmarks.rehearsal.hooks import check_webhooks
from benchmarks.rehearsal.phones import Phone, browse_with
from benchmarks.rehearsal.recount import Books, Finding
from benchmarks.rehearsal.site import Site, build_site, place_people
from portal.accounts.models import User
from portal.core.db.database import db
from tests.support.webhooks import Receiver

PHONES, DASHBOARDS = 40, 3
_WEBHOOKS_GET_SECONDS = 300


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rehearsal", description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--people", type=int, default=20_000)
    parser.add_argument("--postgresql", action="store_true", help="on a PostgreSQL of its own, instead of SQLite")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="share built workloads with the benchmark")
    options = parser.parse_args()
    if not 0.2 <= options.minutes <= 120 or options.people < 500:
        parser.error("give 0.2 to 120 minutes, and at least 500 people")
    with ExitStack() as stack:
        store = options.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        workload = kept.find_or_build(store, options.people)
        url = stack.enter_context(durable_postgresql()).new_database() if options.postgresql else None
        receiver, bench = stack.enter_context(Receiver()), stack.enter_context(serving(workload, url))
        diary, findings = _rehearse(bench, receiver, options.minutes)
    database = "PostgreSQL" if options.postgresql else "SQLite"
    print(f"{PHONES} phones for {options.minutes:g} min, {options.people:,} people, {database}")
    _print_report(diary, findings)
    sys.exit("The recount found discrepancies." if any(each.wrong for each in findings) else 0)


def _rehearse(bench: Bench, receiver: Receiver, minutes: float) -> tuple[Diary, list[Finding]]:
    server, api, built, diary = bench.server, bench.api, bench.workload, Diary()
    with server.app.app_context():
        owner = db.session.scalars(select(User)).one()
    place_people(server.app)
    site, hook = build_site(api, built, minutes), api.post("webhooks", url=receiver.url)
    _run_the_show(api, owner, site, diary, minutes)

    print("Recounting…", file=sys.stderr)
    ended, pending = time.monotonic(), partial(api.get, f"webhooks/{hook['id']}/deliveries", status="pending")
    while pending(per_page=1)["data"] and time.monotonic() < ended + _WEBHOOKS_GET_SECONDS:
        time.sleep(0.2)
    diary.seconds["Last webhook, after the end"].append(time.monotonic() - ended)
    occupancy = {zone: api.get(f"zones/{zone}/occupancy")["count"] for zone in built.zones}
    complaints = [line for line in server.output.splitlines() if "Traceback" in line or "Starting it again" in line]
    requests = sum(map(len, diary.seconds.values()))
    with server.app.app_context():
        books = Books(site, diary)
        findings = [*books.findings(occupancy), check_webhooks(books, receiver, hook["secret"])]
    if diary.failures or complaints:
        print(server.output[-5000:], file=sys.stderr)
    return diary, [*findings, Finding("No 5xx, failed request or crash", requests, diary.failures + complaints)]


def _run_the_show(api: Client, owner: User, site: Site, diary: Diary, minutes: float) -> None:
    crowd, posts = Crowd([person.code for person in site.workload.people]), cycle(reversed(site.posts))
    parts = [Phone(number, api, next(posts), crowd, diary).work for number in range(PHONES)]
    screens = [browse_with(new_client(api.url)).sign_in(owner).client for _ in range(DASHBOARDS)]
    parts += [partial(office.watch, screen, site, diary) for screen in screens]
    parts.append(partial(office.keep_busy, api, site, diary, minutes))
    threads = [threading.Thread(target=diary.attempt, args=(part,), daemon=True) for part in parts]
    print("The gates are open…", file=sys.stderr)
    for thread in threads:
        thread.start()
    time.sleep(minutes * 60)
    diary.over.set()
    for thread in threads:
        thread.join()


def _print_report(diary: Diary, findings: Sequence[Finding]) -> None:
    scans = diary.scans.values()
    print(
        f"{len(scans):,} scans: {sum(not each.is_granted for each in scans):,} refused, "
        f"{sum(each.is_offline for each in scans):,} offline, {sum(each.is_conflict for each in scans):,} conflicts, "
        f"{sum(each.is_undone for each in scans):,} undone"
    )
    print("\n| What | Times | Median | p95 | Longest |\n|---|---|---|---|---|")
    for what, seconds in sorted(diary.seconds.items()):
        figures = (statistics.median(seconds), sorted(seconds)[int(len(seconds) * 0.95)], max(seconds))
        print(f"| {what} | {len(seconds):,} | {' | '.join(map(as_time, figures))} |")
    print("\n| Recount | Checked | Wrong |\n|---|---|---|")
    for finding in findings:
        print(f"| {finding.title} | {finding.checked:,} | {len(finding.wrong):,} |")
    for line in (line for finding in findings for line in finding.wrong[:10]):
        print(line)


if __name__ == "__main__":
    main()
