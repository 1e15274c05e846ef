"""What the outlook reads about everyone. Each of these is loaded once, for all the days that are looked at."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import ColumnElement, select, true

from portal.days import on_site
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Participant, ParticipantStatus
from portal.reports.queries import ids_in, joined, rows_of
from portal.shifts.models import WORKED, Assignment, Location, Shift


class Expected:
    """Those who are to come. Someone who was erased stays on the list for its figures, and is not."""

    def __init__(self, festival: Festival) -> None:
        self._festival, self._have_days = festival, on_site.are_in_use(festival)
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
            end = self._festival.calendar.span_of(day).end
            blocked = (each for each, until in self.blocked_until.items() if until is None or end <= until)
            coming = self._read(on_site.is_on_site(self._festival, day)) if self._have_days else self._everyone
            self._due[day] = coming.difference(blocked)
        return self._due[day]

    @cached_property
    def _everyone(self) -> frozenset[int]:
        return self._read(true())

    def _read(self, condition: ColumnElement[bool]) -> frozenset[int]:
        listed = Participant.festival_id == self._festival.id, EXPECTED, Participant.erased_at.is_(None)
        [[ids]] = rows_of(select(joined(Participant.id)).where(*listed, condition))
        return frozenset(ids_in(ids) if ids else ())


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
        shifts.where(Shift.festival_id == festival.id, Shift.deleted_at.is_(None)).order_by(Shift.starts_at, Shift.id)
    ):
        if ids:
            worked = Worked(title, Span(start, end), report_at or start, zone_id, ids_in(ids))
            by_day[calendar.day_of(start)].append(worked)
    return by_day
