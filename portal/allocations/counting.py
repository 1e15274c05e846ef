"""Counts what has been given from allocations, and how much of that is used."""

from collections import Counter, defaultdict
from datetime import date

from sqlalchemy import ColumnElement, func, select

from portal.allocations import daily_quotas
from portal.allocations.models import Allocation, AllocationGift
from portal.core.db.database import db
from portal.engine.enums import ItemType
from portal.entitlements.models import Entitlement, Item, Transaction

STANDS = Entitlement.revoked_at.is_(None)
UNITS = func.coalesce(Entitlement.quantity, 1)  # A pass has no quantity.
GIFTS = (
    select(AllocationGift.allocation_id).join_from(AllocationGift, Allocation).join_from(AllocationGift, Entitlement)
)


def distributed(*which: ColumnElement[bool]) -> Counter[int]:
    """Counts what each matching allocation has handed out, by its id.

    A revoked gift goes back to the pool, except for what was used of it. Where the quantity differs by day, this is
    the busiest day.
    """
    given = in_all(*which)
    for allocation_id, quota in daily_quotas.quotas_where(*which).items():
        given[allocation_id] = quota.most_given
    return given


def in_all(*which: ColumnElement[bool]) -> Counter[int]:
    """Counts what each matching allocation has handed out, whatever its holders' days."""
    standing = GIFTS.add_columns(func.sum(UNITS)).where(*which, STANDS).group_by(AllocationGift.allocation_id)
    given = Counter({allocation_id: int(units) for allocation_id, units in db.session.execute(standing)})
    for (allocation_id, _), units in used(*which, ~STANDS).items():
        given[allocation_id] += units
    return given


def remaining(allocation: Allocation) -> int:
    """Returns what is left of an allocation whose quantity is the same on every day."""
    return max(0, allocation.quantity - in_all(Allocation.id == allocation.id)[allocation.id])


def used(*which: ColumnElement[bool]) -> Counter[tuple[int, int]]:
    """Counts the units that cannot be taken back, by the ids of allocation and entitlement."""
    charged = (Transaction.participant_id == Entitlement.participant_id) & (
        Transaction.entitlement_id == Entitlement.id
    )
    query = (
        GIFTS.add_columns(Entitlement.id, Entitlement.per_day, Item.item_type)
        .add_columns(Transaction.day, Transaction.modifier, Transaction.reverses_id)
        .join_from(Entitlement, Transaction, charged)
        .join_from(Entitlement, Item)
    )
    taken: dict[tuple[int, int], Counter[date | None]] = defaultdict(Counter)
    passes = set()
    for allocation_id, entitlement_id, per_day, kind, day, modifier, reverses_id in db.session.execute(
        query.where(*which)
    ):
        key = allocation_id, entitlement_id
        if kind is ItemType.ACCESS:
            passes.add(key)
            taken[key][None] += -1 if reverses_id else 1
        else:  # The unit of a daily item is one a day, so the busiest day counts. Gear counts while it is out.
            taken[key][day if per_day and kind is not ItemType.RETURNABLE else None] += modifier
    most = {key: max(0, *by_day.values()) for key, by_day in taken.items()}
    return Counter({key: min(units, 1) if key in passes else units for key, units in most.items()})
