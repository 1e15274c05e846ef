"""Runs one job, whatever its kind, and records how it ended."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from flask import current_app
from sqlalchemy import select
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from portal.core import audit, clock, logs, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.races import Overtaken
from portal.core.http.failures import as_problem
from portal.core.i18n.languages import speaking
from portal.core.outbox.models import Job, JobStatus
from portal.core.outbox.running import MAX_ATTEMPTS, GaveWay, JobKind, Run, Superseded, claim, kind_of
from portal.core.outbox.sweep import HEARTBEAT_SECONDS
from portal.festivals import read_only


def run_job(job_id: int) -> None:
    with suppress(GaveWay):
        _run(job_id)


def _run(job_id: int) -> None:
    with current_app.app_context():  # A session of its own.
        if run := claim(job_id):
            author, language = db.session.execute(select(Job.author, Job.language).filter_by(id=job_id)).one()
            audit.acting(_acting_for(run, author))
            with (
                logs.about_job(job_id, run.kind, run.attempt),
                speaking(language),
                _heartbeat(run),
                suppress(Superseded),
            ):
                _attempt(run)


def run_waiting_jobs() -> None:
    """Runs the waiting jobs without a worker, for commands that want the outcome before they return."""
    waiting = select(Job.id).where(Job.status == JobStatus.QUEUED, Job.run_after <= clock.now()).order_by(Job.id)
    tried: set[int] = set()
    while job_id := db.session.scalar(waiting.where(Job.id.not_in(tried)).limit(1)):
        with suppress(GaveWay):
            _run(job_id)
            tried.add(job_id)


def _attempt(run: Run) -> None:
    try:
        with work.unit_of_work():
            read_only.admit_job(run)
            result = kind_of(run.kind).run(run)
            run.write(status=JobStatus.DONE, result=result, done=Job.total)
    except (Superseded, GaveWay):
        raise
    except Exception as error:
        # A lost race or a restarted database is worth another attempt, which the sweep starts.
        again = isinstance(error, DBAPIError | Overtaken) and run.attempt < MAX_ATTEMPTS
        problem = as_problem(error)
        with work.unit_of_work():
            run.write(status=JobStatus.QUEUED if again else JobStatus.FAILED, error=None if again else problem.message)


def _acting_for(run: Run, author: dict[str, Any] | None) -> audit.Author:
    started: dict[str, Any] = author or {"door": audit.Door.SYSTEM}
    kind = wiring.find_declared(JobKind, run.kind)
    door = audit.Door.IMPORT if kind and kind.is_import else audit.Door(started["door"])
    return audit.Author(**started)._replace(door=door)


@contextmanager
def _heartbeat(run: Run) -> Iterator[None]:
    """Shows the sweep that this attempt is alive, also while it makes no progress to report."""
    engine, stopped = db.engine, threading.Event()

    def beat() -> None:
        while not stopped.wait(HEARTBEAT_SECONDS):
            with suppress(SQLAlchemyError), engine.begin() as connection:
                connection.execute(run.own_row().values(heartbeat_at=clock.now()))

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
