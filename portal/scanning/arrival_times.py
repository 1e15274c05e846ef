"""When people arrived: at their check-in, or at their first scan of the festival if that came first."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, bindparam, exists, func, select

from portal.arrivals import arrivals
from portal.arrivals.models import Arrival
from portal.core.db.database import batches, current_connection
from portal.engine.enums import Result
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.models import NOT_UNDONE, Scan

# Scans stay with someone who was merged away, and count for the survivor.
_SCANNED = Participant.table().alias("scanned").c
_COUNTS_FOR = func.coalesce(_SCANNED.merged_into_id, _SCANNED.id)


def _standing(start: Any, end: Any) -> tuple[ColumnElement[Any], ...]:
    """Trying a badge a week early is no arrival, and nor is a scan that was refused or undone."""
    during = (Scan.scanned_at >= start, Scan.scanned_at < end)
    return Scan.participant_id == _SCANNED.id, *during, Scan.result == Result.GRANTED, NOT_UNDONE


# Every search runs this, and building a statement costs more than running it.
_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_FIRST = select(Scan.scanned_at).where(*_standing(bindparam("start"), bindparam("end"))).order_by(Scan.scanned_at)
_FIRST_SCANS = select(_COUNTS_FOR, _FIRST.limit(1).scalar_subquery()).where(
    _SCANNED.id.in_(_IDS) | _SCANNED.merged_into_id.in_(_IDS)
)


def times_of(
    festival: Festival, participant_ids: Collection[int], check_ins: Mapping[int, Arrival] | None = None
) -> dict[int, datetime]:
    """Returns when each arrived, for those who have. Give their `check_ins` if they have been read already."""
    check_ins = arrivals.of_people(participant_ids) if check_ins is None else check_ins
    times, span = {person: arrival.at for person, arrival in check_ins.items()}, festival.calendar.span
    for batch in batches(participant_ids):
        for person, at in current_connection().execute(_FIRST_SCANS, {"ids": batch, **span._asdict()}):
            if at:
                times[person] = min(at, times.get(person, at))
    return times


def has_arrived(festival: Festival) -> ColumnElement[bool]:
    """Makes the condition on `Participant` that they have been checked in or scanned."""
    seen = select(_COUNTS_FOR).where(
        _SCANNED.festival_id == festival.id, exists().where(*_standing(*festival.calendar.span))
    )
    return Participant.id.in_(select(Arrival.participant_id).filter_by(festival_id=festival.id).union(seen))
