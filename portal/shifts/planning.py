"""One day of the shift plan, by section, and what is unfilled on each day."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import Select, func, select

from portal.core.db.database import db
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
    """A shift belongs to the festival day on which it starts."""

    shifts: dict[date, list[Planned]]
    unfilled: Counter[date]


def unfilled(festival: Festival, now: datetime) -> Select[Shift]:
    """Selects the shifts that are not over and have free places, on any day."""
    return section_scope.shifts(Shift.of(festival.id).where(Shift.ends_at > now, Shift.slots_total > _TAKEN))


def plan_of(festival: Festival, section_id: int | None = None, sub_event: SubEvent | None = None) -> Plan:
    columns = (getattr(Shift, name) for name in Planned._fields[:-1])
    query = section_scope.shifts(select(*columns, _TAKEN).where(Shift.festival_id == festival.id))
    if section_id:
        query = query.where(Shift.section_id == section_id)
    if sub_event:
        query = query.where(at_sub_events.is_at(festival, sub_event))
    plan, day_of = Plan(defaultdict(list), Counter()), cache(festival.calendar.day_of)
    for shift in map(Planned._make, db.session.execute(query.order_by(Shift.starts_at, Shift.id))):
        day = day_of(shift.starts_at)
        plan.shifts[day].append(shift)
        plan.unfilled[day] += shift.unfilled
    return plan
