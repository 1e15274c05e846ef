"""Copies of people's data in what `core` keeps: jobs and their files, first answers, and the audit log."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, delete, select, update

from portal.core import audit, wiring
from portal.core.audit import AuditChange, AuditEntry
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.files import storage
from portal.core.http import sent_forms
from portal.core.http.idempotency import FirstAnswer
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus
from portal.core.outbox.running import JobKind
from portal.core.problems import conflict
from portal.core.security.keys import seal, unseal
from portal.participants.personal import DataSubjects, PersonalRows, Step

_AT_A_TIME = 200


def discard_file(name: str) -> None:
    work.after_commit(partial(storage.path_of(name).unlink, missing_ok=True))


def find_jobs(people: DataSubjects) -> Iterator[Step]:
    """Removes the festival's jobs that can name people, with their files.

    A PDF or a refused row cannot be searched for one person with any certainty, so all of them go.
    """
    harmless = [kind.name for kind in wiring.declared(JobKind) if kind.holds_only_ids]
    naming = (Job.festival_id == people.festival.id) & Job.kind.not_in(harmless)
    unfinished = select(Job.id).where(naming, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    if not people.everyone and db.session.scalar(unfinished.limit(1)):
        raise conflict("work_in_progress", _("An import or a print run is under way. Erase once it has ended."))
    for ids in batches(db.session.scalars(select(Job.id).where(naming)).all(), _AT_A_TIME):
        yield partial(_remove_jobs, Job.id.in_(ids))


def _remove_jobs(which: ColumnElement[bool]) -> None:
    """One that is running can write no more once its row has gone."""
    for made, payload in db.session.execute(delete(Job).where(which).returning(Job.file, Job.payload)):
        for name in filter(None, (made, payload.get("file"))):
            discard_file(name)


def find_first_answers(people: DataSubjects) -> Iterator[Step]:
    """Replaces the answers kept for idempotent requests that are about them.

    The key stays, so that a late repeat of the request does not bring the person back.
    """
    kept = select(FirstAnswer.key_hash, FirstAnswer.sealed_body).filter_by(festival_id=people.festival.id)
    keys = [key for key, body in db.session.execute(kept) if people.everyone or _is_about(people, unseal(body))]
    yield from (partial(_replace_answers, batch) for batch in batches(keys, _AT_A_TIME))


def find_form_answers(people: DataSubjects) -> Iterator[Step]:
    """Removes the pages that the festival's forms were answered with, which nobody can search for a name."""
    yield partial(sent_forms.forget_answers, people.festival.id)


def _is_about(people: DataSubjects, body: str) -> bool:
    return bool(body) and _mentions(people, json.loads(body))


def _replace_answers(keys: list[bytes]) -> None:
    detail = _("This was done, but its answer has been erased with the people in it.")
    body = {"type": "about:blank", "title": "Gone", "status": 410, "code": "erased", "detail": detail, "errors": {}}
    erased = update(FirstAnswer).values(status=410, sealed_body=seal(json.dumps(body)))
    db.session.execute(erased.where(FirstAnswer.key_hash.in_(keys)))


def find_logged_strangers(people: DataSubjects) -> Iterator[Step]:
    """Blanks the audit entries that mention them and point to no participant.

    An invitation, or a name that waited for approval, is logged so, and may have gone since.
    """
    festival_id = people.festival.id
    for kind in (part.table.name for part in wiring.declared(PersonalRows) if part.has_strangers):
        logged = select(AuditChange.subject_id, AuditChange.name, AuditChange.before, AuditChange.after)
        logged = logged.join(AuditEntry).where(AuditEntry.festival_id == festival_id, AuditEntry.kind == kind)
        rows = db.session.execute(logged.where(~AuditChange.erased))
        ids = {id_ for id_, *values in rows if id_ and (people.everyone or _mentions(people, values))}
        yield from (partial(audit.blank_things, festival_id, kind, batch) for batch in batches(ids, _AT_A_TIME))


def _mentions(people: DataSubjects, value: Any) -> bool:
    match value:
        case dict():
            return value.get("participant_id") in people.ids or _mentions(people, list(value.values()))
        case list():
            return any(_mentions(people, each) for each in value)
        case str():
            return value in people.names or value in people.uuids or value.lower() in people.emails
    return False
