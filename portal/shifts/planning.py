"""One day of the shift plan, by section, and what is unfilled on each day."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, partial
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, func, select

from portal.core.db.database import db
from portal.engine.days import Calendar
from portal.festivals.models import Festival
from portal.programme.models import SubEvent
from portal.shifts import at_sub_events, section_scope
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift

_TAKEN = (
    select(func.count()).where(Assignment.shift_id == Shift.id, Assignment.status.in_(HOLDS_A_PLACE)).scalar_subquery()
)


class Planned(NamedTuple):
    id: int
    title: str
    section_id: int
    location_id: int | None
    starts_at: datetime
    ends_at: datetime
    slots_total: int | None
    taken: int

    @property
    def unfilled(self) -> int:
        return max(0, (self.slots_total or 0) - self.taken)


@dataclass
class Plan:
    """A shift is on each festival day that it reaches into."""

    shifts: dict[date, list[Planned]]
    unfilled: Counter[date]


def days_of(calendar: Calendar, starts_at: datetime, ends_at: datetime) -> list[date]:
    """Returns the day on which a shift starts, and those of the festival's days that it runs on into."""
    first, last = calendar.day_of(starts_at), calendar.day_of(ends_at - timedelta.resolution)
    return [first] if first == last else [first, *(day for day in calendar.days if first < day <= last)]


def is_on(festival: Festival, day: date) -> ColumnElement[bool]:
    """Makes the condition that some of a `Shift` lies in a festival day."""
    start, end = festival.calendar.span_of(day)
    return (Shift.starts_at < end) & (Shift.ends_at > start)


def unfilled(festival: Festival, now: datetime) -> Select[Shift]:
    """Selects the shifts that are not over and have free places, on any day."""
    return section_scope.shifts(Shift.of(festival.id).where(Shift.ends_at > now, Shift.slots_total > _TAKEN))


def plan_of(festival: Festival, section_id: int | None = None, sub_event: SubEvent | None = None) -> Plan:
    columns = (getattr(Shift, name) for name in Planned._fields[:-1])
    query = section_scope.shifts(Shift.of(festival.id).with_only_columns(*columns, _TAKEN))
    if section_id:
        query = query.where(Shift.section_id == section_id)
    if sub_event:
        query = query.where(at_sub_events.is_at(festival, sub_event))
    plan, days = Plan(defaultdict(list), Counter()), cache(partial(days_of, festival.calendar))
    for shift in map(Planned._make, db.session.execute(query.order_by(Shift.starts_at, Shift.id))):
        for day in days(shift.starts_at, shift.ends_at):
            plan.shifts[day].append(shift)
            plan.unfilled[day] += shift.unfilled
    return plan
