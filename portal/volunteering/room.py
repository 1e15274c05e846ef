"""How many places on a shift volunteers can still claim."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import func, select

from portal.core.database import db
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift
from portal.volunteering.models import Waiter


def places_left(shifts: Sequence[Shift], now: datetime, participant_id: int = 0) -> dict[int, int | None]:
    """By shift id, with None for no limit. A place that is held for a waiter counts only for that participant."""
    limited = [each.id for each in shifts if each.slots_total is not None or each.slots_open_for_claiming is not None]
    if not limited:
        return dict.fromkeys(shift.id for shift in shifts)
    holding = select(Assignment.shift_id, func.count(), func.count().filter(Assignment.claimed))
    holding = holding.where(Assignment.shift_id.in_(limited), Assignment.status.in_(HOLDS_A_PLACE))
    taken = {id_: (total, claimed) for id_, total, claimed in db.session.execute(holding.group_by(Assignment.shift_id))}
    offers = select(Waiter.shift_id, func.count()).where(Waiter.shift_id.in_(limited), Waiter.held_until > now)
    offers = offers.where(Waiter.participant_id != participant_id).group_by(Waiter.shift_id)
    held = dict(db.session.execute(offers).all())
    return {shift.id: _left(shift, *taken.get(shift.id, (0, 0)), held.get(shift.id, 0)) for shift in shifts}


def _left(shift: Shift, taken: int, claimed: int, held: int) -> int | None:
    limits = ((shift.slots_total, taken), (shift.slots_open_for_claiming, claimed))
    return min((max(0, limit - used - held) for limit, used in limits if limit is not None), default=None)
