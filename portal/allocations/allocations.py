"""Giving groups their allocations: one, a block of the grid, or a package for many."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Annotated

import sqlalchemy
from pydantic import Field

from portal.allocations import counting, daily_quotas, distributing, receiving_groups
from portal.allocations.daily_quotas import DIFFERS_BY_DAY, QuantityByDay
from portal.allocations.models import Allocation, AllocationLink
from portal.core import audit
from portal.core.db.database import batches, db
from portal.core.db.paging import count
from portal.core.fields import Count, Fields, Id
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.engine.days import Calendar
from portal.engine.on_site import offset_of_move
from portal.entitlements.models import Item, Schedule
from portal.festivals import day_lists, records
from portal.festivals.models import Festival
from portal.participants.models import Group

MAX_CELLS = 10_000
Units = Annotated[Count, Field(le=1_000_000)]


class AllocationFields(Fields):
    group_id: Id
    entitlement_item_id: Id
    quantity: Units = Field(description="For a daily item, how many a day.")
    quantity_by_day: QuantityByDay = Field(
        None,
        description="For a pass or a daily item, the days that have another quantity than `quantity`. Each day then "
        "counts those who are on site on it. PATCH merges, and null removes a day.",
    )
    entitlement_schedule_id: Id | None = None


class Cell(Fields):
    group_id: Id
    entitlement_item_id: Id
    quantity: Units | None = None  # None or 0 is no allocation.
    shown: Units | None = None  # What the page showed, if a change that someone has made since must not be lost.


class Cells(Fields):
    cells: list[Cell] = Field(max_length=MAX_CELLS)


class Share(Fields):
    entitlement_item_id: Id
    quantity: Units | None = None  # None leaves the item as it is.


class PackageFields(Fields):
    group_ids: list[Id] = Field(default_factory=list, max_length=MAX_CELLS)
    shares: list[Share] = Field(default_factory=list, max_length=500)


def save(festival: Festival, fields: AllocationFields, existing: Allocation | None = None) -> Allocation:
    receiving_groups.check(festival, [fields.group_id], "group_id")
    item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    fields = fields.model_copy(update={"quantity_by_day": daily_quotas.filled(fields.quantity_by_day)})
    if fields.quantity_by_day:
        if not distributing.can_differ_by_day(item):
            raise invalid("quantity_by_day", _("Only a pass or a daily item can have a quantity for each day."))
        had = existing.quantity_by_day if existing else None
        added = (date.fromisoformat(day) for day in fields.quantity_by_day if day not in (had or ()))
        day_lists.refuse_outside(festival, added, "quantity_by_day")
    if fields.entitlement_schedule_id:
        Schedule.referenced(festival.id, fields.entitlement_schedule_id, "entitlement_schedule_id")
    receiving_groups.lock_groups(festival, {fields.group_id, existing.group_id if existing else fields.group_id})
    same = (Allocation.group_id == fields.group_id, Allocation.entitlement_item_id == fields.entitlement_item_id)
    records.refuse_duplicate(Allocation, festival, existing, "entitlement_item_id", *same)
    if existing and (given := counting.in_all(Allocation.id == existing.id)[existing.id]):
        if (fields.group_id, fields.entitlement_item_id) != (existing.group_id, existing.entitlement_item_id):
            raise conflict("in_use", _("Some of it is handed out, so its group and item cannot change."))
        if fields.quantity_by_day:
            _refuse_cut_on_a_day(festival, existing, fields)
        else:
            _refuse_cut(existing, fields.quantity, given)
        if fields.entitlement_schedule_id != existing.entitlement_schedule_id:
            schedule_id = fields.entitlement_schedule_id
            distributing.change_standing_gifts(Allocation.id == existing.id, entitlement_schedule_id=schedule_id)
    offered = daily_quotas.offered_days(festival, existing) if existing else None
    allocation = records.write(Allocation, festival, existing, fields.model_dump())
    if existing and daily_quotas.offered_days(festival, allocation) != offered:
        _offer_its_days(festival, allocation)
    return allocation


def follow_the_calendar(festival: Festival, before: Calendar) -> None:
    """Moves quotas' and links' days with a festival that moves to other dates, and offers the days that are new."""
    offset = offset_of_move(before, festival.calendar)
    if offset:
        day_lists.move(AllocationLink.days, AllocationLink.festival_id == festival.id, offset)
    for allocation in db.session.scalars(Allocation.of(festival.id).where(DIFFERS_BY_DAY)).all():
        if offset:
            allocation.quantity_by_day = day_lists.with_keys_moved(allocation.quantity_by_day or {}, offset)
        _offer_its_days(festival, allocation)


def _offer_its_days(festival: Festival, allocation: Allocation) -> None:
    days = daily_quotas.offered_days(festival, allocation)
    distributing.change_standing_gifts(
        Allocation.id == allocation.id, offered_days=None if days is None else list(days)
    )


def delete(allocation: Allocation) -> None:
    receiving_groups.lock_groups(db.session.get_one(Festival, allocation.festival_id), [allocation.group_id])
    _refuse_cut(allocation, 0, counting.in_all(Allocation.id == allocation.id)[allocation.id])
    records.delete(allocation)


def set_cells(festival: Festival, cells: Sequence[Cell]) -> None:
    """Sets the quantities of many allocations, all or none."""
    wanted = {(cell.group_id, cell.entitlement_item_id): cell.quantity or 0 for cell in cells}
    group_ids = {cell.group_id for cell in cells}
    receiving_groups.check(festival, group_ids, "group_ids")
    Item.checked_ids(festival.id, {cell.entitlement_item_id for cell in cells}, "entitlement_item_id")
    receiving_groups.lock_groups(festival, group_ids)
    theirs = Allocation.group_id.in_(group_ids)
    given = counting.in_all(theirs)
    by_quantity = defaultdict(list)
    rows = db.session.execute(sqlalchemy.select(Allocation.table()).where(theirs)).all()
    _refuse_clashes(cells, {(row.group_id, row.entitlement_item_id): row.quantity for row in rows})
    for stored in rows:
        quantity = wanted.pop((stored.group_id, stored.entitlement_item_id), None)
        if quantity is not None and stored.quantity_by_day:  # The cell is the quantity of the days that have no other.
            fields = AllocationFields.model_validate(stored).model_copy(update={"quantity": quantity})
            save(festival, fields, db.session.get_one(Allocation, stored.id))
        elif quantity is not None:
            if quantity < given[stored.id]:
                _refuse_cut(db.session.get_one(Allocation, stored.id), quantity, given[stored.id])
            if quantity != stored.quantity or not quantity:
                by_quantity[quantity].append(stored.id)
    for ids in batches(by_quantity.pop(0, [])):
        db.session.execute(sqlalchemy.delete(Allocation).where(Allocation.id.in_(ids)))
    if changes := [{"id": id_, "quantity": quantity} for quantity, ids in by_quantity.items() for id_ in ids]:
        db.session.execute(sqlalchemy.update(Allocation), changes)
    new = [
        {"festival_id": festival.id, "group_id": group_id, "entitlement_item_id": item_id, "quantity": quantity}
        for (group_id, item_id), quantity in wanted.items()
        if quantity
    ]
    db.session.flush()
    if new:
        db.session.connection().execute(sqlalchemy.insert(Allocation.table()), new)
        audit.added(Allocation, festival.id, new)


def give_package(festival: Festival, fields: PackageFields) -> None:
    shares = [share.model_dump() for share in fields.shares if share.quantity is not None]
    if not shares:
        raise invalid("package", _("Enter a quantity for at least one item."))
    if not fields.group_ids:
        raise invalid("group_ids", _("Choose at least one group."))
    if len(shares) * len(fields.group_ids) > MAX_CELLS:
        raise invalid("group_ids", _("Change at most %(limit)s allocations at once.", limit=MAX_CELLS))
    set_cells(festival, [Cell(group_id=group_id, **share) for group_id in fields.group_ids for share in shares])


def refuse_if_group_has_given(group: Group) -> None:
    """Refuses a group while people hold gifts from its allocations."""
    receiving_groups.lock_groups(db.session.get_one(Festival, group.festival_id), [group.id])
    if db.session.scalar(counting.GIFTS.where(Allocation.group_id == group.id, counting.STANDS).limit(1)):
        raise conflict("in_use", _("People hold things from its allocations. Take those back first."))


def forget_item(item: Item) -> None:
    """Removes every group's allocation of the item."""
    db.session.execute(sqlalchemy.delete(Allocation).where(Allocation.entitlement_item_id == item.id))


def refuse_if_schedule_is_used(schedule: Schedule) -> None:
    """Refuses a schedule that an allocation follows."""
    if bound := count(Allocation.of(schedule.festival_id).where(Allocation.entitlement_schedule_id == schedule.id)):
        raise conflict("in_use", ngettext("%(num)d allocation follows it.", "%(num)d allocations follow it.", bound))


def _refuse_clashes(cells: Sequence[Cell], stored: dict[tuple[int, int], int]) -> None:
    for cell in cells:
        now = stored.get((cell.group_id, cell.entitlement_item_id), 0)
        if cell.shown is not None and now not in (cell.shown, cell.quantity or 0):
            message = _(
                "Not saved: someone has just set %(item)s for %(group)s to %(quantity)s. Reload the page.",
                group=db.session.get_one(Group, cell.group_id).name,
                item=db.session.get_one(Item, cell.entitlement_item_id).name,
                quantity=now,
            )
            raise conflict("changed_meanwhile", message)


def _refuse_cut(allocation: Allocation, quantity: int, given: int) -> None:
    if quantity < given:
        message = _(
            "%(group)s has already handed out %(given)s of %(item)s. Take some back first.",
            group=db.session.get_one(Group, allocation.group_id).name,
            item=db.session.get_one(Item, allocation.entitlement_item_id).name,
            given=given,
        )
        raise conflict("below_distributed", message, "quantity")


def _refuse_cut_on_a_day(festival: Festival, allocation: Allocation, fields: AllocationFields) -> None:
    """A day that is over its quantity already stands in the way of no other change."""
    old, new = (
        daily_quotas.allowed_by_day(festival, each.quantity, each.quantity_by_day, each.entitlement_schedule_id)
        for each in (allocation, fields)
    )
    wanted = daily_quotas.given_by_day(festival, {allocation.id: new})[allocation.id]
    for day, quantity in new.items():
        is_cut, is_opened = quantity < old.get(day, 0), quantity and not old.get(day)
        if wanted[day] > quantity and (is_cut or is_opened):
            message = _(
                "%(group)s has handed out %(given)s of %(item)s for %(day)s. Take some back, or change people's days.",
                day=short_day(day),
                group=db.session.get_one(Group, allocation.group_id).name,
                item=db.session.get_one(Item, allocation.entitlement_item_id).name,
                given=wanted[day],
            )
            raise conflict("below_distributed", message, "quantity_by_day")
