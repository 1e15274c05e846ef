"""Who works which shift. Lock a shift before its people."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import delete, func, select

from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.core.problems import conflict, not_found
from portal.core.wiring import Signal
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import cancelling
from portal.participants.models import Participant
from portal.shifts import changes
from portal.shifts.models import HOLDS_A_PLACE, WORKED, Assignment, AssignmentStatus, Shift

place_changed: Signal[[Shift, int]] = Signal("A participant has got or lost a place on a shift, which is locked")
room_made: Signal[[Shift]] = Signal("A shift, which is locked, may have a free place")
room_made_unlocked: Signal[[int]] = Signal("A place has come free on a shift that is not locked")


class AssignmentFields(Fields):
    participant_id: Id


def assign(festival: Festival, shift_id: int, participant_id: int) -> Assignment:
    """Puts someone on a shift.

    An organiser's assignment is approved at once. Assigning someone again changes nothing.
    """
    shift = Shift.get_locked(festival.id, shift_id)
    lock(Participant, [participant_id])
    Participant.checked_ids(festival.id, [participant_id], "participant_id")
    existing = db.session.scalar(select(Assignment).filter_by(shift_id=shift.id, participant_id=participant_id))
    if existing and existing.status in WORKED:
        return existing
    changes.note_place(festival, shift, participant_id, existing.status if existing else None)
    return set_status(festival, shift, participant_id, existing, AssignmentStatus.APPROVED)


def change_status(festival: Festival, shift_id: int, assignment_id: int, status: AssignmentStatus) -> Assignment:
    shift = Shift.get_locked(festival.id, shift_id)
    assignment = get_assignment(shift, assignment_id)
    lock(Participant, [assignment.participant_id])
    changes.note_place(festival, shift, assignment.participant_id, assignment.status)
    return set_status(festival, shift, assignment.participant_id, assignment, status)


def remove(festival: Festival, shift_id: int, assignment_id: int) -> None:
    shift = Shift.get_locked(festival.id, shift_id)
    assignment = get_assignment(shift, assignment_id)
    work.mark_stale(festival.id, [assignment.participant_id])
    changes.note_place(festival, shift, assignment.participant_id, assignment.status)
    records.delete(assignment)
    place_changed.send(shift, assignment.participant_id)
    room_made.send(shift)


def get_assignment(shift: Shift, assignment_id: int) -> Assignment:
    assignment = Assignment.get(shift.festival_id, assignment_id)
    if assignment.shift_id != shift.id:
        raise not_found()
    return assignment


def shifts_of(festival: Festival, participant_id: int) -> list[Shift]:
    """Returns the shifts that count as someone's hours, by start."""
    own = Shift.of(festival.id).join(Assignment).where(Assignment.participant_id == participant_id)
    return list(db.session.scalars(own.where(Assignment.status.in_(WORKED)).order_by(Shift.starts_at, Shift.id)))


def roster(shift: Shift) -> list[tuple[Assignment, Participant]]:
    query = select(Assignment, Participant).join(Participant).where(Assignment.shift_id == shift.id)
    return [(row[0], row[1]) for row in db.session.execute(query.order_by(Participant.sort_name, Participant.id))]


def people_on(shift: Shift) -> Sequence[int]:
    holding = (Assignment.shift_id == shift.id, Assignment.status.in_(HOLDS_A_PLACE))
    return db.session.scalars(select(Assignment.participant_id).where(*holding)).all()


def places_taken(shift_ids: Iterable[int]) -> dict[int, int]:
    """Leaves out shifts with nobody."""
    counts = select(Assignment.shift_id, func.count()).where(Assignment.status.in_(HOLDS_A_PLACE))
    taken: dict[int, int] = {}
    for batch in batches(shift_ids):
        taken |= db.session.execute(counts.where(Assignment.shift_id.in_(batch)).group_by(Assignment.shift_id)).all()
    return taken


def refuse_overlap(
    festival: Festival, shift: Shift, participant_ids: Collection[int], field: str, given_up: int | None = None
) -> None:
    """Refuses a shift that overlaps another of theirs, but for one that is `given_up` in exchange.

    Two shifts may overlap if either allows it.
    """
    if shift.allow_overlap:
        return
    clashes = (
        select(Participant.name, Shift.title, Shift.starts_at)
        .select_from(Assignment)
        .join(Shift)
        .join(Participant)
        .where(Assignment.status.in_(HOLDS_A_PLACE), Shift.id.not_in([shift.id, given_up or 0]), ~Shift.allow_overlap)
        .where(Shift.starts_at < shift.ends_at, Shift.ends_at > shift.starts_at)
    )
    for batch in batches(participant_ids):
        if clash := db.session.execute(clashes.where(Assignment.participant_id.in_(batch)).limit(1)).first():
            values = {"name": clash.name, "title": clash.title, "start": long_time(clash.starts_at, festival.calendar)}
            message = _("%(name)s works %(title)s at the same time, from %(start)s.", **values)
            raise conflict("shift_overlap", message, field)


def free_places_of(participant: Participant) -> None:
    """Takes the participant off every shift. A job then offers each freed place to that shift's waitlist."""
    theirs = delete(Assignment).where(Assignment.participant_id == participant.id)
    for shift_id in db.session.scalars(theirs.returning(Assignment.shift_id)).all():
        room_made_unlocked.send(shift_id)


def set_status(
    festival: Festival,
    shift: Shift,
    participant_id: int,
    existing: Assignment | None,
    status: AssignmentStatus,
    claimed: bool = False,
    announce: bool = True,
) -> Assignment:
    """Sets the status of someone's place on a shift.

    Call it with the shift and the person locked. Without `announce`, a freed place is not offered to others.
    """
    had_a_place, has_a_place = existing is not None and existing.status in HOLDS_A_PLACE, status in HOLDS_A_PLACE
    if has_a_place and not had_a_place:
        cancelling.refuse_if_cancelled(db.session.get_one(Participant, participant_id), "participant_id")
        if shift.slots_total is not None and places_taken([shift.id]).get(shift.id, 0) >= shift.slots_total:
            raise conflict("shift_full", _("%(title)s has no place left.", title=shift.title), "participant_id")
        refuse_overlap(festival, shift, [participant_id], "participant_id")
    work.mark_stale(festival.id, [participant_id])
    values = {"shift_id": shift.id, "participant_id": participant_id, "status": status}
    assignment = records.write(Assignment, festival, existing, values if had_a_place else values | {"claimed": claimed})
    if has_a_place != had_a_place:
        place_changed.send(shift, participant_id)
        if had_a_place and announce:
            room_made.send(shift)
    return assignment
