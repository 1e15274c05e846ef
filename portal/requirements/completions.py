"""Completing a requirement: by the person on their page, or by an organiser. And deciding on documents."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from pydantic import Field
from sqlalchemy import Select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Day, Fields, Id, Line
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, invalid, not_found
from portal.documents import documents
from portal.documents.uploads import Upload
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.lifecycle import refuse_if_erased
from portal.participants.models import EXPECTED, Participant
from portal.requirements import letters, quizzes
from portal.requirements.models import Completion, CompletionStatus, Requirement, RequirementKind

_AT_A_TIME = 200  # Gates wait for each turn.


class ExpiryFields(Fields):
    valid_until: Day | None = Field(None, description="The last festival day on which it counts. Null is for good.")


class CompletionFields(ExpiryFields):
    participant_id: Id


class RejectionFields(Fields):
    reason: Line = Field(None, description="The person reads it on their page.")
    send_mail: bool = Field(True, description="Also tells them by mail, if they have an address.")


def of_requirement(requirement: Requirement) -> Select[Completion]:
    return Completion.of(requirement.festival_id).filter_by(requirement_id=requirement.id)


def get_completion(requirement: Requirement, completion_id: int) -> Completion:
    if completion := db.session.scalar(of_requirement(requirement).filter_by(id=completion_id)):
        return completion
    raise not_found()


def waiting(festival: Festival) -> Select[Completion]:
    """Selects the documents that an organiser has yet to decide on, of people who are expected."""
    sent = Completion.of(festival.id).filter_by(status=CompletionStatus.WAITING)
    asked = sent.join(Requirement).where(Requirement.deleted_at.is_(None))
    return asked.join(Participant, Participant.id == Completion.participant_id).where(
        EXPECTED, Participant.erased_at.is_(None)
    )


def record(festival: Festival, requirement: Requirement, fields: CompletionFields, user_id: int) -> Completion:
    """Records that someone has met a requirement. If that is on record already, it returns that record."""
    person = Participant.referenced(festival.id, fields.participant_id, "participant_id")
    _lock(festival, requirement, [person.id])
    refuse_if_erased(person)
    _record_for(festival, requirement, [person.id], fields.valid_until, user_id)
    return db.session.scalars(_counting(requirement, [person.id], fields.valid_until).limit(1)).one()


def record_many(
    festival: Festival, requirement: Requirement, participant_ids: Collection[int], fields: ExpiryFields, user_id: int
) -> int:
    """Records it for those of these people who lack such a record, some at a time, and returns how many those are."""
    turns = work.in_turns(participant_ids, _AT_A_TIME)
    return sum(_record_for(festival, requirement, ids, fields.valid_until, user_id) for ids in turns)


def confirm(
    festival: Festival, requirement: Requirement, person: Participant, version: int, given: Mapping[str, Any]
) -> None:
    """Records that someone has read this version of a briefing, if they pass its quiz."""
    _lock(festival, requirement, [person.id])
    _refuse_unless_as_shown(requirement, RequirementKind.BRIEFING, version)
    refuse_if_erased(person)
    if db.session.scalar(_counting(requirement, [person.id], None).filter_by(version=version).limit(1)):
        return
    marks = quizzes.mark(festival, requirement.quiz, given) if requirement.quiz else None
    if marks and marks.score < requirement.pass_mark:
        errors = {f"answers.{key}": [_("This is not right. Read the briefing again.")] for key in marks.wrong}
        raise Problem(422, "quiz_failed", _("Not all of your answers are right."), errors)
    values = _accepted_now(requirement) | {"participant_id": person.id, "score": marks.score if marks else None}
    emit(festival.id, Event.REQUIREMENT_COMPLETED, records.add_many(Completion, [values]))


def submit(
    festival: Festival, requirement: Requirement, person: Participant, upload: Upload, fields: ExpiryFields
) -> Completion:
    """Takes someone's document, for an organiser to decide on. It replaces one of theirs that still waits."""
    _lock(festival, requirement, [person.id])
    _refuse_unless_as_shown(requirement, RequirementKind.DOCUMENT, requirement.version)
    check_expiry(festival, requirement, fields)
    theirs = of_requirement(requirement).filter_by(participant_id=person.id, status=CompletionStatus.WAITING)
    for earlier in db.session.scalars(theirs).all():
        documents.erase([earlier.document_id])
        earlier.status = CompletionStatus.WITHDRAWN  # So that nobody accepts the new file for having seen the old one.
    values = {
        "requirement_id": requirement.id,
        "participant_id": person.id,
        "version": requirement.version,
        "status": CompletionStatus.WAITING,
        "valid_until": fields.valid_until if requirement.expires else None,
        "document_id": documents.add(festival, upload, person, link=f"pass:{person.id}").id,
    }
    completion = records.write(Completion, festival, None, values)
    emit(festival.id, Event.REQUIREMENT_SUBMITTED, [completion.id])
    return completion


def check_expiry(festival: Festival, requirement: Requirement, fields: ExpiryFields) -> None:
    """Refuses what a person types as a document's expiry, if it is missing or has passed."""
    if not requirement.expires:
        return
    if fields.valid_until is None:
        raise invalid("valid_until", _("Enter the day on which the document expires."))
    if fields.valid_until < festival.calendar.day_of(clock.now()):
        raise invalid("valid_until", _("This document expired on %(day)s.", day=times.full_day(fields.valid_until)))


def accept(
    festival: Festival, requirement: Requirement, completion: Completion, fields: ExpiryFields, user_id: int
) -> None:
    """Accepts a document, with the expiry that the organiser reads on it, or else the one that came with it."""
    is_corrected = "valid_until" in fields.model_fields_set
    if _is_decided(festival, requirement, completion, CompletionStatus.ACCEPTED):
        return
    valid_until = fields.valid_until if is_corrected else completion.valid_until
    check_expiry(festival, requirement, ExpiryFields(valid_until=valid_until))
    values = _accepted_now(requirement) | {"valid_until": valid_until, "recorded_by_id": user_id}
    records.write(Completion, festival, completion, values)
    emit(festival.id, Event.REQUIREMENT_COMPLETED, [completion.id])


def reject(
    festival: Festival, requirement: Requirement, completion: Completion, fields: RejectionFields, user_id: int
) -> None:
    if not _is_decided(festival, requirement, completion, CompletionStatus.REJECTED):
        completion.status, completion.reason = CompletionStatus.REJECTED, fields.reason
        completion.recorded_by_id = user_id
        if fields.send_mail:
            person = db.session.get_one(Participant, completion.participant_id)
            letters.tell_of_rejection(festival, person, requirement.name, fields.reason)


def withdraw(festival: Festival, requirement: Requirement, completions: Sequence[Completion]) -> None:
    """Makes completions count no longer. Their records stay."""
    _lock(festival, requirement, {each.participant_id for each in completions})
    for completion in completions:
        db.session.refresh(completion)
        if completion.status is CompletionStatus.ACCEPTED:
            emit(festival.id, Event.REQUIREMENT_WITHDRAWN, [completion.id])
        if completion.status in (CompletionStatus.ACCEPTED, CompletionStatus.WAITING):
            completion.status = CompletionStatus.WITHDRAWN


def withdraw_all(festival: Festival, requirement: Requirement, person: Participant) -> None:
    """Makes someone lack a requirement again, however often they have met it."""
    _lock(festival, requirement, [person.id])
    theirs = of_requirement(requirement).filter_by(participant_id=person.id, status=CompletionStatus.ACCEPTED)
    withdraw(festival, requirement, db.session.scalars(theirs).all())


def _record_for(
    festival: Festival, requirement: Requirement, ids: list[int], valid_until: date | None, user_id: int
) -> int:
    _lock(festival, requirement, ids)
    done = _counting(requirement, ids, valid_until).with_only_columns(Completion.participant_id)
    people = Participant.of(festival.id).with_only_columns(Participant.id).filter_by(erased_at=None)
    lacking = db.session.scalars(people.where(Participant.id.in_(ids), Participant.id.not_in(done)))
    values = _accepted_now(requirement) | {"valid_until": valid_until, "recorded_by_id": user_id}
    added = records.add_many(Completion, [values | {"participant_id": each} for each in sorted(lacking)])
    emit(festival.id, Event.REQUIREMENT_COMPLETED, added)
    return len(added)


def _lock(festival: Festival, requirement: Requirement, participant_ids: Collection[int]) -> None:
    """A change of the requirement locks the festival, so the version that is read here stays the newest."""
    lock(Festival, [festival.id], shared=True)
    lock(Participant, participant_ids)
    db.session.refresh(requirement)
    if requirement.deleted_at:
        raise not_found()


def _counting(requirement: Requirement, participant_ids: list[int], valid_until: date | None) -> Select[Completion]:
    accepted = of_requirement(requirement).filter_by(status=CompletionStatus.ACCEPTED, valid_until=valid_until)
    theirs = accepted.where(Completion.participant_id.in_(participant_ids))
    return theirs.where(Completion.version >= requirement.counts_from_version)


def _accepted_now(requirement: Requirement) -> dict[str, Any]:
    return {
        "festival_id": requirement.festival_id,
        "requirement_id": requirement.id,
        "version": requirement.version,
        "status": CompletionStatus.ACCEPTED,
        "completed_at": clock.now(),
    }


def _refuse_unless_as_shown(requirement: Requirement, kind: RequirementKind, version: int) -> None:
    if requirement.kind is not kind or not requirement.is_self_service or requirement.version != version:
        raise conflict("requirement_changed", _("This has been changed while you had it open. Please read it again."))


def _is_decided(festival: Festival, requirement: Requirement, completion: Completion, status: CompletionStatus) -> bool:
    """Tells whether it has been decided in this way already, and refuses one that no longer waits for another cause."""
    _lock(festival, requirement, [completion.participant_id])
    db.session.refresh(completion)
    if completion.status not in (CompletionStatus.WAITING, status):
        raise conflict("already_decided", _("This document has been decided on, or replaced by a newer one."))
    return completion.status is status
