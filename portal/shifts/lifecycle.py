"""What becomes of places on shifts when people are merged, replaced or cancelled."""

from collections.abc import Sequence

from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import db
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.lifecycle import Handover, Merge, OnCancel, OnMerge, OnReplace, moved
from portal.shifts import changes
from portal.shifts.assignments import room_made_unlocked
from portal.shifts.models import HOLDS_A_PLACE, Assignment, AssignmentStatus, Shift, ShiftChange

_STILL_TO_WORK = (AssignmentStatus.PENDING_APPROVAL, AssignmentStatus.APPROVED)


def join_shifts(merge: Merge) -> None:
    """Gives the survivor the duplicate's shifts. Of two places on one shift, the firmer stays."""
    own = {each.shift_id: each for each in _places_of(merge.survivor.id)}
    for theirs in _places_of(merge.duplicate.id):
        if (same := own.get(theirs.shift_id)) is None:
            theirs.participant_id = merge.survivor.id
            continue
        if same.status in HOLDS_A_PLACE and theirs.status in HOLDS_A_PLACE:
            room_made_unlocked.send(theirs.shift_id)
        if _firmness(theirs) > _firmness(same):
            same.status, same.claimed = theirs.status, theirs.claimed
        records.delete(theirs)
    db.session.flush()


def hand_on_shifts(handover: Handover) -> None:
    """Gives the stand-in the former person's places on the shifts that have not ended."""
    for place in _places_ahead([handover.former.id]):
        same = {"shift_id": place.shift_id, "status": place.status, "claimed": place.claimed}
        place.status = AssignmentStatus.CANCELLED
        changes.note_place(handover.festival, db.session.get_one(Shift, place.shift_id), handover.stand_in.id, None)
        records.write(Assignment, handover.festival, None, same | {"participant_id": handover.stand_in.id})


def free_places(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Frees their places on the shifts that have not ended, for those who wait."""
    places = _places_ahead(participant_ids)
    for place in places:
        place.status = AssignmentStatus.CANCELLED
    for shift_id in sorted({place.shift_id for place in places}):
        room_made_unlocked.send(shift_id)
    db.session.flush()


def _places_of(participant_id: int) -> Sequence[Assignment]:
    return db.session.scalars(select(Assignment).filter_by(participant_id=participant_id)).all()


def _places_ahead(participant_ids: Sequence[int]) -> Sequence[Assignment]:
    theirs = select(Assignment).join(Shift).where(Assignment.participant_id.in_(participant_ids))
    return db.session.scalars(theirs.where(Assignment.status.in_(_STILL_TO_WORK), Shift.ends_at > clock.now())).all()


def _firmness(place: Assignment) -> int:
    return HOLDS_A_PLACE.index(place.status) if place.status in HOLDS_A_PLACE else -1


DECLARATIONS = [
    OnMerge((Assignment,), join_shifts),
    OnReplace(hand_on_shifts),
    OnCancel(free_places),
    moved(ShiftChange, one_for_each=["shift_id"]),
]
