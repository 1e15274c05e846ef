"""What the outlook reads about everyone. Each of these is loaded once, for all the days that are looked at."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import select

from portal.days import on_site
from portal.engine.on_site import Days
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Participant, ParticipantStatus
from portal.reports.queries import ids_in, joined, rows_of
from portal.shifts.models import WORKED, Assignment, Location, Shift


class Expected:
    """Those who are to come. Someone who was erased stays on the list for its figures, and is not."""

    def __init__(self, festival: Festival) -> None:
        self._calendar = festival.calendar
        self._by_days: dict[Days, list[int]] = defaultdict(list)
        gone = select(Participant.id).where(Participant.festival_id == festival.id, Participant.erased_at.is_not(None))
        erased = {participant_id for (participant_id,) in rows_of(gone)}
        for participant_id, days in on_site.days_of_everyone(festival).items():
            if participant_id not in erased:
                self._by_days[days].append(participant_id)
        blocked = select(Participant.id, Participant.blocked_until).where(EXPECTED)
        self.blocked_until: Mapping[int, datetime | None] = dict(
            rows_of(blocked.filter_by(festival_id=festival.id, status=ParticipantStatus.BLOCKED))
        )
        self._due: dict[date, frozenset[int]] = {}

    def is_blocked(self, participant_id: int, at: datetime) -> bool:
        until = self.blocked_until.get(participant_id, at)
        return until is None or at < until

    def due_on(self, day: date) -> frozenset[int]:
        """Returns those who are due on site, without those who are blocked for all of the day."""
        if day not in self._due:
            end = self._calendar.span_of(day).end
            blocked = (each for each, until in self.blocked_until.items() if until is None or end <= until)
            coming = frozenset[int]().union(*(people for days, people in self._by_days.items() if day in days))
            self._due[day] = coming.difference(blocked)
        return self._due[day]


class Worked(NamedTuple):
    """A shift that has people."""

    title: str
    span: Span
    due_at: datetime
    zone_id: int | None
    people: list[int]


def shifts_by_day(festival: Festival) -> Mapping[date, list[Worked]]:
    """Returns the shifts by the day on which they start, the earliest first."""
    people = select(joined(Assignment.participant_id)).where(
        Assignment.shift_id == Shift.id, Assignment.status.in_(WORKED)
    )
    shifts = select(Shift.title, Shift.starts_at, Shift.ends_at, Shift.report_at, Location.zone_id)
    shifts = shifts.add_columns(people.scalar_subquery()).outerjoin_from(Shift, Location)
    by_day, calendar = defaultdict(list), festival.calendar
    for title, start, end, report_at, zone_id, ids in rows_of(
        shifts.where(Shift.festival_id == festival.id).order_by(Shift.starts_at, Shift.id)
    ):
        if ids:
            worked = Worked(title, Span(start, end), report_at or start, zone_id, ids_in(ids))
            by_day[calendar.day_of(start)].append(worked)
    return by_day
