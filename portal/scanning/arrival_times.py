"""When people arrived: at their check-in, or at their first scan of the festival if that came first."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, exists, func, select

from portal.arrivals import arrivals
from portal.arrivals.models import Arrival
from portal.core.db.database import batches, db
from portal.engine.enums import Result
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.models import NOT_UNDONE, Scan

# Scans stay with someone who was merged away, and count for the survivor.
_SCANNED = Participant.table().alias("scanned").c
_COUNTS_FOR = func.coalesce(_SCANNED.merged_into_id, _SCANNED.id)


def times_of(festival: Festival, participant_ids: Iterable[int]) -> dict[int, datetime]:
    times: dict[int, datetime] = {}
    first = select(Scan.scanned_at).where(*_standing(festival)).order_by(Scan.scanned_at).limit(1).scalar_subquery()
    for batch in batches(participant_ids):
        seen = select(_COUNTS_FOR, first).where(_SCANNED.id.in_(batch) | _SCANNED.merged_into_id.in_(batch))
        checked_in = ((person, arrival.at) for person, arrival in arrivals.of_people(batch).items())
        for person, at in (*db.session.execute(seen), *checked_in):
            if at:
                times[person] = min(at, times.get(person, at))
    return times


def has_arrived(festival: Festival) -> ColumnElement[bool]:
    """Makes the condition on `Participant` that they have been checked in or scanned."""
    seen = select(_COUNTS_FOR).where(_SCANNED.festival_id == festival.id, exists().where(*_standing(festival)))
    return Participant.id.in_(select(Arrival.participant_id).filter_by(festival_id=festival.id).union(seen))


def _standing(festival: Festival) -> tuple[ColumnElement[Any], ...]:
    """Trying a badge a week early is no arrival, and nor is a scan that was refused or undone."""
    span = festival.calendar.span
    during = (Scan.scanned_at >= span.start, Scan.scanned_at < span.end)
    return Scan.participant_id == _SCANNED.id, *during, Scan.result == Result.GRANTED, NOT_UNDONE
