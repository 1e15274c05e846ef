"""A closed festival is read-only. Every route and job is refused unless it is marked, so a new one cannot forget."""

from collections.abc import Callable
from itertools import chain
from typing import Any, TypeVar

from flask import current_app, g, has_request_context, request
from sqlalchemy import update
from sqlalchemy.orm import Session

from portal.core import wiring
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus
from portal.core.outbox.running import JobKind, Run, kind_of
from portal.core.problems import Problem, conflict
from portal.festivals.models import Festival
from portal.festivals.records import FestivalRecord

V = TypeVar("V", bound=Callable[..., Any])


def enter(festival: Festival) -> Festival:
    """Refuses a request that would change a closed festival.

    Every door calls this once it knows which festival a request is for, and that its sender may be there.
    """
    g.festival = festival
    if festival.is_closed and _is_a_change():
        raise _closed()
    return festival


def allowed_when_closed(view: V) -> V:
    """Marks a route that takes more than a GET in a closed festival.

    That is right for a scan, which is refused by its verdict and logged; for what phones did offline, which must not
    be lost; for taking access away; for what belongs to the organisation; and for a POST that only reads.
    """
    view.__dict__["allowed_when_closed"] = True
    return view


def is_allowed_when_closed(endpoint: str) -> bool:
    return getattr(current_app.view_functions.get(endpoint), "allowed_when_closed", False)


def refuse_if_closed(festival: Festival) -> None:
    if festival.is_closed:
        raise _closed()


def admit_job(run: Run) -> None:
    """Refuses a job in a closed festival: one that was queued by a command, or at the very moment of closing."""
    festival_id = db.session.get_one(Job, run.job_id).festival_id
    if festival_id is not None and not kind_of(run.kind).allowed_when_closed:
        refuse_if_closed(db.session.get_one(Festival, festival_id))


def stop_jobs(festival: Festival) -> None:
    """Fails the festival's unfinished jobs, but for those that may go on when it is closed.

    One that is running finds at its next batch that it may write no more.
    """
    unfinished = (Job.festival_id == festival.id, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    going_on = [kind.name for kind in wiring.declared(JobKind) if kind.allowed_when_closed]
    stopped = update(Job).where(*unfinished, Job.kind.not_in(going_on))
    db.session.execute(stopped.values(status=JobStatus.FAILED, error=_("The festival was closed before this ended.")))


def refuse_unchecked_changes(session: Session, *_: Any) -> None:
    """Refuses a change to a closed festival from a request whose address names no festival."""
    if has_request_context() and "festival" not in g and _is_a_change():
        changed = chain(session.new, session.dirty, session.deleted)
        for festival_id in {record.festival_id for record in changed if isinstance(record, FestivalRecord)}:
            refuse_if_closed(session.get_one(Festival, festival_id))


def _is_a_change() -> bool:
    reads = request.method in ("GET", "HEAD", "OPTIONS")
    return not reads and not is_allowed_when_closed(request.endpoint or "")


def _closed() -> Problem:
    return conflict("festival_closed", _("This festival is closed, so nothing in it can be changed."))
