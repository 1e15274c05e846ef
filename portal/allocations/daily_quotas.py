"""Allocations whose quantity differs from day to day. Each day then counts those who are on site that day."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError
from sqlalchemy import ColumnElement, Select, case, func, select

from portal.allocations.models import Allocation, AllocationGift
from portal.core.db.database import db
from portal.core.fields import Count, Day
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict
from portal.days.on_site import days_of
from portal.engine.on_site import Days
from portal.engine.schedules import EVERY_DAY, openings
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Entitlement, Item, Transaction
from portal.festivals.day_lists import MAX_DAYS
from portal.festivals.models import Festival

DIFFERS_BY_DAY = Allocation.quantity_by_day.is_not(None)
_DAY = TypeAdapter[date](Day)
_GIFTS = select(AllocationGift.allocation_id).join_from(AllocationGift, Entitlement)


def _iso_day(value: Any) -> str:
    try:
        return _DAY.validate_python(value).isoformat()
    except ValidationError:
        raise ValueError(_("Enter a date like 2027-07-16.")) from None


_Quantities = dict[Annotated[str, BeforeValidator(_iso_day)], Annotated[Count, Field(le=1_000_000)] | None]
QuantityByDay = Annotated[_Quantities, Field(max_length=2 * MAX_DAYS)] | None


@dataclass
class DailyQuota:
    """What an allocation allows and has handed out on each day on which it is open."""

    allowed: dict[date, int]
    given: Counter[date]

    def left(self, day: date) -> int:
        return max(0, self.allowed.get(day, 0) - self.given[day])

    @property
    def days(self) -> Days:
        """The days on which it gives anything."""
        return tuple(day for day, quantity in self.allowed.items() if quantity)

    @property
    def most_given(self) -> int:
        return max(self.given.values(), default=0)

    @property
    def most_left(self) -> int:
        return max(map(self.left, self.allowed), default=0)

    @property
    def overdrawn(self) -> Days:
        """An organiser or a shift can add a day to someone who holds a gift already."""
        return tuple(day for day, quantity in self.allowed.items() if self.given[day] > quantity)

    def alike(self) -> list[tuple[Days, int, int]]:
        """Returns the runs of days with the same figures, each with its quantity and what is given."""
        runs = groupby(self.allowed, lambda day: (self.allowed[day], self.given[day]))
        return [(tuple(days), *figures) for figures, days in runs if any(figures)]

    def lacking(self, on_site: Collection[date], units: int = 1) -> date | None:
        """Returns a day for which someone cannot be given so many. One with 0 counts only if they have no other."""
        days = [day for day in self.days if day in on_site] or on_site
        return next((day for day in days if self.left(day) < units), None)

    def take(self, on_site: Collection[date], units: int = 1) -> None:
        self.given.update({day: units for day in self.days if day in on_site})


def filled(quantities: dict[str, int | None] | None) -> dict[str, int | None] | None:
    """Leaves out the days that have no quantity of their own, as a form and a PATCH send them."""
    return {day: each for day, each in sorted((quantities or {}).items()) if each is not None} or None


def exhausted_on(day: date, item: Item, left: int) -> Problem:
    values = {"item": item.name, "day": short_day(day), "left": left}
    if left:
        return conflict("allocation_exhausted", _("%(item)s: only %(left)s left on %(day)s.", **values))
    return conflict("allocation_exhausted", _("%(item)s: none left on %(day)s.", **values))


def allowed_by_day(
    festival: Festival, quantity: int, by_day: Mapping[str, int | None] | None, schedule_id: int | None
) -> dict[date, int]:
    catalogue = catalogue_of(festival)
    days = openings(catalogue.schedules.get(schedule_id) or EVERY_DAY, catalogue.calendar)
    own = {day: (by_day or {}).get(day.isoformat()) for day in days}
    return {day: quantity if each is None else each for day, each in own.items()}


def offered_days(festival: Festival, allocation: Allocation) -> Days | None:
    """Returns the days for which an allocation gives, or None if no day's quantity is 0."""
    if not allocation.quantity_by_day:
        return None
    allowed = allowed_by_day(festival, allocation.quantity, allocation.quantity_by_day, None)
    return None if all(allowed.values()) else tuple(day for day, quantity in allowed.items() if quantity)


def quotas_where(*which: ColumnElement[bool]) -> dict[int, DailyQuota]:
    """Counts the matching allocations whose quantity differs by day, by id. They must be of one festival."""
    allocations = db.session.scalars(select(Allocation).where(*which, DIFFERS_BY_DAY)).all()
    return quotas_of(db.session.get_one(Festival, allocations[0].festival_id), allocations) if allocations else {}


def quotas_of(festival: Festival, allocations: Sequence[Allocation]) -> dict[int, DailyQuota]:
    """Counts those of the allocations whose quantity differs by day, by id."""
    allowed = {
        each.id: allowed_by_day(festival, each.quantity, each.quantity_by_day, each.entitlement_schedule_id)
        for each in allocations
        if each.quantity_by_day
    }
    given = given_by_day(festival, {id_: [day for day in each if each[day]] for id_, each in allowed.items()})
    return {id_: DailyQuota(each, given[id_]) for id_, each in allowed.items()}


def given_by_day(festival: Festival, days: Mapping[int, Collection[date]]) -> dict[int, Counter[date]]:
    """Counts what allocations have handed out for each day, if each gives on the days listed under its id.

    It reads people's days afresh, as their gifts may not have followed yet. What was used on a day stays counted.
    """
    given: dict[int, Counter[date]] = defaultdict(Counter)
    if not days:
        return given
    theirs = _GIFTS.where(AllocationGift.allocation_id.in_(days))
    columns = (Entitlement.participant_id, Entitlement.quantity, Entitlement.follows_days, Entitlement.days)
    gifts = db.session.execute(
        theirs.add_columns(Entitlement.id, *columns).where(Entitlement.revoked_at.is_(None))
    ).all()
    on_site, units = days_of(festival, {gift.participant_id for gift in gifts}), _used(theirs)
    for allocation_id, gift_id, participant_id, quantity, follows_days, own_days in gifts:
        for day in on_site[participant_id] if follows_days else own_days or festival.calendar.days:
            if day in days[allocation_id]:
                units[allocation_id, gift_id, day] = max(units[allocation_id, gift_id, day], quantity or 1)
    for (allocation_id, _gift_id, day), count in units.items():
        given[allocation_id][day] += count
    return given


@contextmanager
def kept_by_group(festival: Festival, group_id: int) -> Iterator[None]:
    """Refuses what is done inside if it takes one of the group's days past its quantity. Lock the group first."""
    before = quotas_where(Allocation.group_id == group_id)
    yield
    for id_, quota in (quotas_where(Allocation.group_id == group_id) if before else {}).items():
        if day := next((day for day in quota.overdrawn if quota.given[day] > before[id_].given[day]), None):
            item_id = Allocation.get(festival.id, id_).entitlement_item_id
            raise exhausted_on(day, Item.get(festival.id, item_id), before[id_].left(day))


def _used(gifts: Select[int]) -> Counter[tuple[int, int, date]]:
    """The units used, by allocation, gift and day. A pass is one, however often it was shown."""
    charged = (Transaction.participant_id == Entitlement.participant_id) & (
        Transaction.entitlement_id == Entitlement.id
    )
    scans = func.sum(case((Transaction.reverses_id.is_(None), 1), else_=-1))
    alike = (AllocationGift.allocation_id, Entitlement.id, Transaction.day, Entitlement.quantity)
    query = gifts.with_only_columns(*alike, scans, func.sum(Transaction.modifier))
    rows = db.session.execute(query.join_from(Entitlement, Transaction, charged).group_by(*alike))
    return Counter(
        {
            (allocation_id, gift_id, day): max(0, int(min(1, times) if quantity is None else units))
            for allocation_id, gift_id, day, quantity, times, units in rows
        }
    )
