"""Keeping someone out, and recognising them when they come back as a new entry.

A block is the status `blocked` with its details. It stays on the row of someone who is deleted, so it outlasts that.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, Select, literal_column, select, update

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Fields, Instant, Line, Note
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.identity import duplicates as identity
from portal.festivals.models import Festival
from portal.participants import duplicates, likeness
from portal.participants.fields import joined_notes
from portal.participants.lifecycle import Merge, refuse_if_erased
from portal.participants.likeness import Details
from portal.participants.models import Participant, ParticipantStatus

COMPARED = likeness.COMPARED
_COLUMNS = {"reason": "block_reason", "until": "blocked_until", "instruction": "block_instruction"}

_IS_BLOCKED = Participant.status == literal_column("'blocked'")  # Spelt as in its partial index, so that it is used.
_UNMATCHED = dict.fromkeys((*_COLUMNS.values(), "resembles_blocked_id"))


class BlockFields(Fields):
    reason: Note = Field(None, description="For organisers only.")
    until: Instant | None = Field(None, description="When it ends by itself. Null is never.")
    instruction: Line = Field(None, description="What gate staff are shown.")
    everywhere: bool = Field(False, description="Must be false: a block holds for its own festival.")


class BlockMatch(NamedTuple):
    """The blocked person whom a newcomer resembles, and in what."""

    participant_id: int
    by_name: bool
    by_contact: bool

    @property
    def by_both(self) -> bool:
        return self.by_name and self.by_contact


def block(festival: Festival, person: Participant, fields: BlockFields) -> None:
    """Blocks a person. For one who is blocked already, it changes the details that are given."""
    check(fields)
    lock(Participant, [person.id])
    db.session.refresh(person)
    refuse_if_erased(person)
    is_new = not holds(person.status, person.blocked_until)
    for name, column in _COLUMNS.items():
        if is_new or name in fields.model_fields_set:
            setattr(person, column, getattr(fields, name))
    person.status, person.resembles_blocked_id = ParticipantStatus.BLOCKED, None
    db.session.flush()
    emit(festival.id, Event.PARTICIPANT_BLOCKED, [person.id])


def check(fields: BlockFields, prefix: str = "") -> None:
    if fields.everywhere:
        message = _("A block holds for this festival only. Block them in each festival.")
        raise invalid(f"{prefix}everywhere", message, "not_supported")
    if fields.until and fields.until <= clock.now():
        raise invalid(f"{prefix}until", _("This time has passed."))


def holds(status: ParticipantStatus, until: datetime | None) -> bool:
    """Tells whether someone with this status and end is blocked at this moment."""
    return status is ParticipantStatus.BLOCKED and (until is None or until > clock.now())


def block_many(festival: Festival, participant_ids: Collection[int], fields: BlockFields) -> None:
    """Blocks people who are locked and not blocked, with details that have been checked."""
    details = _UNMATCHED | {column: getattr(fields, name) for name, column in _COLUMNS.items()}
    blocking = update(Participant).where(Participant.id.in_(participant_ids))
    db.session.execute(blocking.values(status=ParticipantStatus.BLOCKED, **details))
    emit(festival.id, Event.PARTICIPANT_BLOCKED, participant_ids)


def lift_many(festival: Festival, participant_ids: Collection[int]) -> None:
    """Ends the blocks of people who are locked and blocked. Nobody stays flagged for resembling them."""
    lifting = update(Participant).where(Participant.id.in_(participant_ids))
    db.session.execute(lifting.values(status=ParticipantStatus.ACTIVE, **_UNMATCHED))
    flagged = update(Participant).where(Participant.resembles_blocked_id.in_(participant_ids))
    db.session.execute(flagged.values(resembles_blocked_id=None))
    emit(festival.id, Event.PARTICIPANT_UNBLOCKED, participant_ids)


def fields_of(person: Participant) -> BlockFields:
    return BlockFields(**{name: getattr(person, column) for name, column in _COLUMNS.items()})


def get_liftable(festival: Festival, participant_id: int) -> Participant:
    """Gets someone on the list, or a deleted person whose block is in force."""
    return db.session.scalar(in_force(festival.id).filter_by(id=participant_id)) or Participant.get(
        festival.id, participant_id
    )


def lift(festival: Festival, person: Participant) -> None:
    """Ends a block, also a deleted person's, or clears a flag. Nobody stays flagged for resembling them."""
    lock(Participant, [person.id])
    db.session.refresh(person)
    if person.resembles_blocked_id and person.status is ParticipantStatus.ACTIVE:
        duplicates.tell_apart(festival, person.id, person.resembles_blocked_id)
    for name in _UNMATCHED:
        setattr(person, name, None)
    if person.status is ParticipantStatus.BLOCKED:
        person.status = ParticipantStatus.ACTIVE
        flagged = update(Participant).filter_by(resembles_blocked_id=person.id)
        db.session.execute(flagged.values(resembles_blocked_id=None))
        emit(festival.id, Event.PARTICIPANT_UNBLOCKED, [person.id])


def carry_over(merge: Merge) -> None:
    """Blocks the survivor if either is blocked, for the longer of the two times. Flags follow too."""
    survivor, duplicate = merge.survivor, merge.duplicate
    blocked = [each for each in (survivor, duplicate) if each.status is ParticipantStatus.BLOCKED]
    flags = [each.resembles_blocked_id for each in (survivor, duplicate) if each.resembles_blocked_id not in merge.ids]
    survivor.resembles_blocked_id = None if blocked else next(filter(None, flags), None)
    if blocked:
        if survivor not in blocked:
            emit(merge.festival.id, Event.PARTICIPANT_BLOCKED, [survivor.id])
        ends = [each.blocked_until for each in blocked if each.blocked_until]
        survivor.status = ParticipantStatus.BLOCKED
        survivor.blocked_until = max(ends) if len(ends) == len(blocked) else None
        survivor.block_reason = joined_notes(each.block_reason for each in blocked)
        survivor.block_instruction = next(filter(None, (each.block_instruction for each in blocked)), None)
    with audit.paused():  # It is the survivor's block from here on, and is lifted there.
        duplicate.status = ParticipantStatus.ACTIVE
        for name in _UNMATCHED:
            setattr(duplicate, name, None)
    flagged = update(Participant).filter_by(resembles_blocked_id=duplicate.id)
    db.session.execute(flagged.values(resembles_blocked_id=survivor.id))


def lift_ended() -> None:
    """Lifts the blocks whose end has come. A gate does not wait for this."""
    for person in db.session.scalars(select(Participant).where(_IS_BLOCKED, ~_lasts())).all():
        with work.unit_of_work():
            lock(Participant, [person.id])
            if db.session.scalar(select(Participant.id).filter_by(id=person.id).where(~_lasts())):
                lift(db.session.get_one(Festival, person.festival_id), person)


def in_force(festival_id: int) -> Select[Participant]:
    """Selects the blocked people, deleted ones too. An erased one can no longer be recognised."""
    known = (Participant.erased_at.is_(None), Participant.merged_into_id.is_(None))
    return select(Participant).where(Participant.festival_id == festival_id, _IS_BLOCKED, _lasts(), *known)


def flagged(festival_id: int) -> Select[Participant]:
    """Selects the listed people who resemble a blocked one, and wait for an organiser to look at that."""
    waiting = (Participant.resembles_blocked_id > 0, Participant.status == ParticipantStatus.ACTIVE)
    # The "+ 0" keeps the database on the small index of those who are flagged.
    here = (Participant.festival_id + 0 == festival_id, Participant.deleted_at.is_(None))
    return select(Participant).where(*waiting, *here)


def any_in(festival_id: int) -> bool:
    return db.session.scalar(in_force(festival_id).with_only_columns(Participant.id).limit(1)) is not None


def screen(festival: Festival, details: Details) -> BlockMatch | None:
    return screen_many(festival, [details])[0]


def screen_many(festival: Festival, people: Sequence[Details]) -> list[BlockMatch | None]:
    """Finds the block that each person matches best."""
    blocked_ids = db.session.scalars(in_force(festival.id).with_only_columns(Participant.id)).all()
    if not blocked_ids:
        return [None] * len(people)
    blocked = identity.Blocklist(likeness.known_as(blocked_ids))
    found = (blocked.find(likeness.newcomer(details)) for details in people)
    name, contact = identity.BlockMatch.NAME, identity.BlockMatch.CONTACT
    return [each and BlockMatch(each[0], name in each[1], contact in each[1]) for each in found]


def screened(festival: Festival, people: Sequence[dict[str, Any]]) -> Sequence[dict[str, Any]]:
    """Takes new people's columns, and returns them with a block or a flag for those who match one."""
    matches = screen_many(festival, people)
    if not any(matches):
        return people
    return [_UNMATCHED | columns | _outcome(match, columns) for columns, match in zip(people, matches, strict=True)]


def screen_again(festival: Festival, participant_ids: Collection[int]) -> None:
    """Blocks or flags listed people whose name or contact has been changed to a blocked person's."""
    if not any_in(festival.id):
        return
    for batch in batches(participant_ids):
        active = Participant.of(festival.id).filter_by(status=ParticipantStatus.ACTIVE)
        people = db.session.scalars(active.where(Participant.id.in_(batch))).all()
        details = [{name: getattr(person, name) for name in COMPARED} for person in people]
        for person, match in zip(people, screen_many(festival, details), strict=True):
            if match and not match.by_both and match.participant_id in duplicates.told_apart_from(person.id):
                continue
            for name, value in ({"resembles_blocked_id": None} | _outcome(match, {})).items():
                setattr(person, name, value)
        emit(
            festival.id,
            Event.PARTICIPANT_BLOCKED,
            [each.id for each in people if each.status is ParticipantStatus.BLOCKED],
        )
    db.session.flush()


def _outcome(match: BlockMatch | None, columns: Mapping[str, Any]) -> dict[str, Any]:
    if match is None or columns.get("status") is ParticipantStatus.BLOCKED:
        return {}
    flag = {"resembles_blocked_id": match.participant_id}
    if not match.by_both:
        return flag
    blocked = db.session.get_one(Participant, match.participant_id)
    return flag | {"status": ParticipantStatus.BLOCKED} | {name: getattr(blocked, name) for name in _COLUMNS.values()}


def _lasts() -> ColumnElement[bool]:
    return Participant.blocked_until.is_(None) | (Participant.blocked_until > clock.now())
