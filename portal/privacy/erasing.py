"""Erasing one person, or everyone. Their rows stay without a name, so that every count stays right."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from typing import Any

from pydantic import Field
from sqlalchemy import func, select

from portal.core import audit, clock, wiring
from portal.core.db import work
from portal.core.db.database import batches, db, is_sqlite
from portal.core.db.locks import lock
from portal.core.db.write_lock import WriteLock
from portal.core.fields import Fields, Quantity
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.festivals.status import ConfirmationFields
from portal.participants import search_index
from portal.participants.models import Participant
from portal.participants.personal import DataSubjects, PersonalRows, Step, Traces
from portal.privacy import subjects

JOB = "erasure"
_PEOPLE_AT_A_TIME, _ROWS_AT_A_TIME = 25, 200  # Gates wait for each batch.
_NEWEST_ROWS = 5000


class EraseFields(Fields):
    confirm: bool = Field(description="Must be true, since this cannot be undone.")


class RetentionFields(Fields):
    erase_after_days: Quantity | None = Field(None, le=3650, description="After the last day. Null is never.")


def erase_person(festival: Festival, person: Participant, fields: EraseFields) -> None:
    if not fields.confirm:
        raise invalid("confirm", _("This is required."))
    people = subjects.with_other_entries(festival, person)
    steps = list(_searched_steps(people))
    with audit.paused():
        lock(Festival, [festival.id], shared=True)
        for step in steps:
            step()
        _erase_participants(people)
        _erase_what_came_meanwhile(people)
    audit.record("erased", "participants", festival_id=festival.id, participant_id=person.id)
    db.session.refresh(person)
    search_index.purge()
    _empty_the_write_ahead_log()


def erase_everyone(festival: Festival, confirmation: ConfirmationFields) -> Job:
    confirmation.check(festival)
    return _start(festival)


def set_retention(festival: Festival, fields: RetentionFields) -> None:
    if fields.erase_after_days != festival.erase_after_days:
        festival.erase_after_days = fields.erase_after_days
        if festival.is_due_for_erasure(clock.now()):
            raise invalid("erase_after_days", _("That day has passed. Choose more days, or erase everyone now."))


def start_those_due() -> None:
    """Starts erasing each festival whose time for keeping personal data has run out, even a deleted one."""
    for festival in db.session.scalars(select(Festival).where(Festival.erase_after_days.is_not(None))).all():
        if festival.is_due_for_erasure(clock.now()):
            with work.unit_of_work():
                _start(festival)


def unfinished_job(festival: Festival) -> Job | None:
    unfinished = select(Job).where(Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    return db.session.scalar(unfinished.filter_by(festival_id=festival.id, kind=JOB).limit(1))


def run_erasure(run: Run) -> dict[str, Any]:
    """Erases everyone's personal data from a festival.

    A second attempt starts from the top, since every step can be repeated.
    """
    festival = db.session.get_one(Festival, run.festival_id)
    everyone = select(Participant.id).filter_by(festival_id=festival.id).order_by(Participant.id)
    expected = len(db.session.scalars(everyone).all())
    for step in _searched_steps(DataSubjects(festival, everyone=True)):
        with run.batch(0, expected), audit.paused():
            step()
    ids, done = db.session.scalars(everyone).all(), 0  # Only now, as those steps stop any import.
    for batch in batches(ids, _PEOPLE_AT_A_TIME):
        people, done = subjects.gather(festival, batch), done + len(batch)
        with run.batch(done, len(ids)), audit.paused():
            _erase_participants(people)
    with audit.paused():
        festival.people_erased_at = clock.now()
    audit.record("erased", "participants", {"people": len(ids)}, festival_id=festival.id)
    search_index.purge()
    _empty_the_write_ahead_log()
    return {"erased": len(ids)}


def _start(festival: Festival) -> Job:
    lock(Festival, [festival.id])
    return unfinished_job(festival) or enqueue(JOB, festival.id, {}, Lane.LONG, exclusive=True)


def _searched_steps(people: DataSubjects) -> Iterator[Step]:
    """For what takes a search, which is done between the steps and so without the lock."""
    for traces in wiring.declared(Traces):
        yield from traces.run(people)
    for part in wiring.declared(PersonalRows):
        if part.has_strangers:
            ids = db.session.scalars(select(part.table.c.id).where(subjects.rows_of(people, part))).all()
            yield from (partial(_erase_rows, people, part, batch) for batch in batches(ids, _ROWS_AT_A_TIME))


def _erase_rows(people: DataSubjects, part: PersonalRows, ids: list[int]) -> None:
    part.erase(people, part.table, part.table.c.id.in_(ids))


def _erase_participants(people: DataSubjects) -> None:
    lock(Participant, people.ids)
    for part in wiring.declared(PersonalRows):
        if not part.has_strangers:
            part.erase(people, part.table, part.about(people))
    audit.blank_people(people.ids)


def _erase_what_came_meanwhile(people: DataSubjects) -> None:
    """A scan between the search and the lock can leave a webhook's delivery. Only the newest rows need a look."""
    for part in wiring.declared(PersonalRows):
        if part.has_strangers and "participant_id" in (columns := part.table.c):
            newest = db.session.scalar(select(func.max(columns.id))) or 0
            theirs = select(columns.id).where(
                columns.id > newest - _NEWEST_ROWS, columns.participant_id.in_(people.ids)
            )
            _erase_rows(people, part, list(db.session.scalars(theirs)))


def _empty_the_write_ahead_log() -> None:
    """SQLite keeps old pages there until they are overwritten. If someone is still reading, that is left to time."""

    def empty(database: str) -> None:
        with suppress(sqlite3.Error, OSError), closing(WriteLock(f"{database}.lock")) as write_lock:
            write_lock.acquire()  # See `core/db/sqlite.py` for why.
            with closing(sqlite3.connect(database, timeout=0.05)) as connection:
                connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()

    if is_sqlite():
        work.after_commit(partial(empty, str(db.engine.url.database)))
