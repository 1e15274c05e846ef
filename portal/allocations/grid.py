"""Allocations with their figures: all of them as a grid, or one group's."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from portal.allocations import counting, daily_quotas
from portal.allocations.daily_quotas import DailyQuota
from portal.allocations.included import Included, included_for
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.engine.allowances import Terms, allowances_of
from portal.engine.enums import ItemType
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.models import Group


class Column(NamedTuple):
    item: Item
    allocated: int
    given: int
    needed: int  # From the stock, over all days.

    @property
    def passes_stock(self) -> bool:
        return self.item.total_inventory is not None and self.needed > self.item.total_inventory


class Grid(NamedTuple):
    columns: list[Column]
    cells: dict[int, dict[int, tuple[int, int, int]]]  # By group and item: quantity, given and left.
    included: dict[int, dict[int, Included]]  # Likewise, where a rule gives the item to all who join.
    by_day: set[tuple[int, int]]  # The groups and items whose quantity differs from day to day.


@dataclass
class Pool:
    allocation: Allocation
    item: Item
    given: int
    included: Included | None
    by_day: DailyQuota | None = None  # Where the quantity differs from day to day.

    @property
    def has_no_effect(self) -> bool:
        return self.included is not None and self.included.is_all

    @property
    def left(self) -> int:
        return self.by_day.most_left if self.by_day else max(0, self.allocation.quantity - self.given)

    @property
    def is_pass(self) -> bool:
        return self.item.item_type is ItemType.ACCESS


def grid_of(festival: Festival, groups: Sequence[Group] = ()) -> Grid:
    """Gathers every allocation, and what the rules give for joining each of `groups`."""
    items = {item.id: item for item in Item.all_of(festival.id, Item.name)}
    own, table = Allocation.festival_id == festival.id, Allocation.table().c
    given, quotas = counting.in_all(own), daily_quotas.quotas_where(own)
    rows = select(table.id, table.group_id, table.entitlement_item_id, table.quantity, table.entitlement_schedule_id)
    cells: dict[int, dict[int, tuple[int, int, int]]] = defaultdict(dict)
    allocated: dict[int, Counter[int | None]] = defaultdict(Counter)
    schedules: dict[int, dict[int, int | None]] = defaultdict(dict)
    uneven: dict[int, Counter[date]] = defaultdict(Counter)
    by_day: set[tuple[int, int]] = set()
    handed_out: Counter[int] = Counter()
    for id_, group_id, item_id, quantity, schedule_id in db.session.connection().execute(rows.where(own)):
        if quota := quotas.get(id_):
            out, left = quota.most_given, quota.most_left
            uneven[item_id].update(quota.allowed)
            by_day.add((group_id, item_id))
        else:
            out = given.get(id_, 0)
            left = max(0, quantity - out)
            allocated[item_id][schedule_id] += quantity
        cells[group_id][item_id] = quantity, out, left
        handed_out[item_id] += out
        schedules[group_id][item_id] = schedule_id
    columns = [
        Column(
            item,
            allocated[id_].total() + max(uneven[id_].values(), default=0),
            handed_out[id_],
            _needed(festival, item, allocated[id_], uneven[id_]),
        )
        for id_, item in items.items()
    ]
    included = {group.id: included_for(festival, group, schedules[group.id]) for group in groups}
    return Grid(columns, cells, included, by_day)


def pools_of(group: Group) -> Sequence[Pool]:
    own = Allocation.group_id == group.id
    given = counting.in_all(own)
    query = select(Allocation, Item).join(Item).where(own).order_by(Item.item_type, Item.name, Item.id)
    rows = db.session.execute(query).all()
    schedules = {item.id: allocation.entitlement_schedule_id for allocation, item in rows}
    festival = db.session.get_one(Festival, group.festival_id)
    included = included_for(festival, group, schedules)
    by_day = daily_quotas.quotas_of(festival, [allocation for allocation, _item in rows])
    return [Pool(each, item, given[each.id], included.get(item.id), by_day.get(each.id)) for each, item in rows]


def _needed(festival: Festival, item: Item, by_schedule: Counter[int | None], by_day: Counter[date]) -> int:
    if not item.per_day or item.item_type in (ItemType.ACCESS, ItemType.RETURNABLE):
        return by_schedule.total() + max(by_day.values(), default=0)
    catalogue = catalogue_of(festival)
    return by_day.total() + sum(
        units * len(allowances_of(Terms(per_day=True, schedule=catalogue.schedules.get(id_)), catalogue.calendar))
        for id_, units in by_schedule.items()
    )
