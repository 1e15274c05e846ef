"""How many places on a shift volunteers can still claim."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import BindParameter, bindparam, func, select

from portal.core.db.database import db
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift
from portal.volunteering.models import WaitlistEntry

_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_TAKEN = (
    select(Assignment.shift_id, func.count(), func.count().filter(Assignment.claimed))
    .where(Assignment.shift_id.in_(_IDS), Assignment.status.in_(HOLDS_A_PLACE))
    .group_by(Assignment.shift_id)
)
_HELD = (
    select(WaitlistEntry.shift_id, func.count())
    .where(
        WaitlistEntry.shift_id.in_(_IDS),
        WaitlistEntry.held_until > bindparam("now"),
        WaitlistEntry.participant_id != bindparam("person"),
    )
    .group_by(WaitlistEntry.shift_id)
)


def places_left(shifts: Sequence[Shift], now: datetime, participant_id: int = 0) -> dict[int, int | None]:
    """Returns the free places by shift id, with None for no limit.

    A place that is held for someone on the waitlist counts only for them.
    """
    limited = [each.id for each in shifts if each.slots_total is not None or each.slots_open_for_claiming is not None]
    if not limited:
        return dict.fromkeys(shift.id for shift in shifts)
    values, connection = {"ids": limited, "now": now, "person": participant_id}, db.session.connection()
    db.session.flush()
    taken = {id_: (total, claimed) for id_, total, claimed in connection.execute(_TAKEN, values)}
    held = dict(connection.execute(_HELD, values).all())
    return {shift.id: _left(shift, *taken.get(shift.id, (0, 0)), held.get(shift.id, 0)) for shift in shifts}


def _left(shift: Shift, taken: int, claimed: int, held: int) -> int | None:
    limits = ((shift.slots_total, taken), (shift.slots_open_for_claiming, claimed))
    return min((max(0, limit - used - held) for limit, used in limits if limit is not None), default=None)
