"""One attempt at a job: claiming it, reporting progress, and ending it."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any, NoReturn

from sqlalchemy import Update, exists, select, update

from portal.core import clock, pulse, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.sending import dispatch
from portal.core.wiring import Declaration

MAX_ATTEMPTS = 3

stopping = threading.Event()  # Set when this worker must stop. A job in the lane for mail then has four seconds.


class Superseded(Exception):
    """This attempt was given up for dead, and must write no more."""


class GaveWay(Exception):
    """This job is in its queue again, to go on from its `state`."""


class Run:
    """What a job's handler is given. A handler must be safe to run again after it was cut off."""

    def __init__(self, job: Job) -> None:
        self.job_id, self.kind, self._festival_id, self.attempt = job.id, job.kind, job.festival_id, job.attempts
        self.payload, self.state, self.done = job.payload, job.state or {}, job.done

    @property
    def festival_id(self) -> int:
        if self._festival_id is None:
            raise LookupError(f"A job of the kind {self.kind} needs a festival.")
        return self._festival_id

    @contextmanager
    def batch(self, done: int, total: int) -> Iterator[None]:
        """Opens a unit of work that commits with the progress it makes, and with `state`. Keep it short: gates wait."""
        with work.unit_of_work():
            yield
            work.settle()
            self.write(done=done, total=total, state=self.state)
        work.let_others_in()

    def report(self, done: int, total: int) -> None:
        with work.unit_of_work():
            self.write(done=done, total=total)

    def others_wait(self, lane: Lane) -> bool:
        due = (Job.status == JobStatus.QUEUED, Job.lane == lane, Job.run_after <= clock.now())
        return bool(db.session.scalar(select(exists().where(*due))))

    def give_way(self, lane: Lane) -> NoReturn:
        """Leaves the handler, and puts the job at the back of a lane. That does not count as an attempt."""
        with work.unit_of_work():
            again = {"attempts": self.attempt - 1, "run_after": clock.now(), "lane": lane}
            self.write(status=JobStatus.QUEUED, state=self.state, **again)
            work.after_commit(partial(dispatch, self.job_id, lane))
        raise GaveWay

    def attach(self, file: str, file_name: str) -> None:
        self.write(file=file, file_name=file_name)

    def write(self, **values: Any) -> None:
        pulse.note_progress()
        if not db.session.connection().execute(self.own_row().values(**values)).rowcount:
            raise Superseded

    def own_row(self) -> Update:
        return update(Job).where(Job.id == self.job_id, Job.attempts == self.attempt, Job.status == JobStatus.RUNNING)


@dataclass(frozen=True)
class JobKind(Declaration):
    """A kind of job, and the function that does it. What that returns is the job's result."""

    name: str
    run: Callable[[Run], dict[str, Any]]
    allowed_when_closed: bool = False
    holds_only_ids: bool = False  # In its payload, result and file. Otherwise an erasure removes the job.
    is_import: bool = False  # The audit log says that its changes came from an import.

    @property
    def key(self) -> Hashable:
        return self.name


@dataclass(frozen=True)
class Periodic(Declaration):
    """Work that every worker does when it starts, and then at intervals. It makes its own units of work."""

    run: Callable[[], None]
    every: timedelta


def kind_of(name: str) -> JobKind:
    if kind := wiring.find_declared(JobKind, name):
        return kind
    raise LookupError(f"No feature declares jobs of the kind {name}.")


def claim(job_id: int) -> Run | None:
    """Starts an attempt at a job. Returns None if the job is not waiting, or must wait longer."""
    with work.unit_of_work():
        job = db.session.get(Job, job_id)
        if job is None:
            return None
        siblings = (Job.festival_id == job.festival_id, Job.kind == job.kind)
        unfinished = select(Job.id).where(*siblings, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
        lock(Job, db.session.scalars(unfinished).all() if job.exclusive else [job.id])
        db.session.refresh(job)
        if job.status is not JobStatus.QUEUED or job.run_after > clock.now():
            return None
        if job.exclusive and db.session.scalar(select(exists().where(*siblings, Job.status == JobStatus.RUNNING))):
            return None
        job.status, job.attempts, job.heartbeat_at = JobStatus.RUNNING, job.attempts + 1, clock.now()
        return Run(job)
