"""Scanning during bulk work, through each door that the tests walk, and at its limit."""

import time
from collections.abc import Iterator

from sqlalchemy import select

from benchmarks import gate
from benchmarks.measuring import Bench, Row, as_time
from portal.core import clock
from portal.core.db.database import db
from portal.core.outbox.models import Job, JobStatus
from tests.support.bulk_work import DOORS, Crowd
from tests.support.cast import Fest, Owner
from tests.support.pages import Visitor

_LONGEST_JOB_SECONDS = 600


def measure(bench: Bench) -> Iterator[Row]:
    crowd, longest = _crowd_of(bench), {}
    for name, prepare in DOORS.items():
        words, do_it = name.replace("_", " "), prepare(crowd)
        _wait_for_jobs(bench)
        with gate.scanning(bench) as times:
            do_it()
            _wait_for_jobs(bench)
        longest[words] = max(times)
        row = bench.in_p(f"Scan p95 during bulk work: {words}", gate.p95(times), 2, 0.5)
        yield row._replace(ours=f"{row.ours}, longest {as_time(max(times))}")
    worst = max(longest, key=longest.get)
    yield bench.in_p(f"Longest scan during any bulk work ({worst})", longest[worst], 20, 0)


def _crowd_of(bench: Bench) -> Crowd:
    def new_visitor() -> Visitor:
        visitor = Visitor(bench.server.app)
        visitor.client = bench.server.client()
        visitor.client.follow_redirects, visitor.client.timeout = True, _LONGEST_JOB_SECONDS
        return visitor

    client = bench.server.client()
    client.headers["Authorization"], client.timeout = f"Bearer {bench.api.token}", _LONGEST_JOB_SECONDS
    return Crowd(
        bench.server.app, Fest(Owner(client, None, bench.owners_email), bench.workload.festival_id), new_visitor
    )


def _wait_for_jobs(bench: Bench) -> None:
    unfinished = select(Job.id).where(Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    deadline = time.monotonic() + _LONGEST_JOB_SECONDS
    while True:
        with bench.server.app.app_context():
            if not db.session.scalar(unfinished.where(Job.run_after <= clock.now()).limit(1)):
                return
        assert time.monotonic() < deadline, "A job never ended."
        time.sleep(0.1)
