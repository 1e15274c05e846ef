"""Deposits: taken with a loan, paid back with its return or kept, and added up by the day."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import Select, exists, func, select, update
from sqlalchemy.orm import aliased

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Day, Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import conflict, not_found
from portal.engine.enums import ItemType
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.gear.models import Deposit, DepositKind, as_money
from portal.participants.models import Participant

_LATER = aliased(Deposit)
STANDS = Deposit.undone_at.is_(None)
IS_HELD = (
    (Deposit.kind == DepositKind.TAKEN)
    & STANDS
    & ~exists().where(_LATER.settles_id == Deposit.id, _LATER.undone_at.is_(None))
)


class Occasion(NamedTuple):
    """Who paid or was paid, for what, and when."""

    participant_id: int
    entitlement_item_id: int
    scan_id: int | None
    at: datetime
    day: date


class DepositFilter(Fields):
    participant_id: Id | None = None
    entitlement_item_id: Id | None = None
    day: Day | None = None
    held: bool | None = Field(None, description="Whether it was taken, and has been neither paid back nor kept.")


class DepositQuery(DepositFilter, Paging):
    pass


class DayTotal(NamedTuple):
    day: date
    taken: Decimal
    returned: Decimal
    kept: Decimal
    change: Decimal  # In the cash box.
    held: Decimal  # At the day's end.


@cached_with_setup
def asked_for(festival: Festival) -> Mapping[int, int]:
    """Returns the deposit in cents of each item that has one."""
    items = Item.all_of(festival.id)
    return {
        each.id: round(each.deposit * 100) for each in items if each.deposit and each.item_type is ItemType.RETURNABLE
    }


def take(festival: Festival, occasion: Occasion, unit_ids: Sequence[int | None]) -> int:
    """Records the item's deposit for each piece that is lent. Returns the sum in cents."""
    if not (cents := asked_for(festival).get(occasion.entitlement_item_id, 0)):
        return 0
    db.session.add_all(
        Deposit(festival_id=festival.id, kind=DepositKind.TAKEN, cents=cents, unit_id=unit_id, **occasion._asdict())
        for unit_id in unit_ids
    )
    db.session.flush()
    return cents * len(unit_ids)


def pay_back(festival: Festival, occasion: Occasion, unit_ids: Sequence[int | None]) -> int:
    """Pays back what was taken for each piece, whatever the item asks for by now. Returns the sum in cents."""
    held = [
        each for each in held_for(occasion.participant_id) if each.entitlement_item_id == occasion.entitlement_item_id
    ]
    paid = 0
    for unit_id in unit_ids:
        fitting = (each for wanted in (unit_id, None) for each in held if each.unit_id == wanted)
        if taken := next(fitting, None):
            held.remove(taken)
            paid += _settle(taken, DepositKind.RETURNED, occasion).cents
    return paid


def held_for(participant_id: int) -> Sequence[Deposit]:
    """Returns the deposits that someone has paid and not had back, oldest first."""
    held = select(Deposit).where(Deposit.participant_id == participant_id, IS_HELD)
    return db.session.scalars(held.order_by(Deposit.at, Deposit.id)).all()


def settle(festival: Festival, deposit_id: int, kind: DepositKind, now: datetime) -> Deposit:
    """Keeps a deposit or pays it back, apart from any return. No return then pays it back."""
    taken = db.session.scalar(select(Deposit).filter_by(festival_id=festival.id, id=deposit_id))
    if taken is None:
        raise not_found()
    lock(Participant, [taken.participant_id])
    if taken not in held_for(taken.participant_id):
        raise conflict("deposit_not_held", _("This deposit has already been paid back or forfeited."))
    occasion = Occasion(taken.participant_id, taken.entitlement_item_id, None, now, festival.calendar.day_of(now))
    return _settle(taken, kind, occasion)


def of_scan(scan_id: int) -> Sequence[Deposit]:
    return db.session.scalars(select(Deposit).where(Deposit.scan_id == scan_id, STANDS)).all()


def matching(festival: Festival, wanted: DepositFilter) -> Select[Deposit]:
    same = wanted.model_dump(include={"participant_id", "entitlement_item_id", "day"}, exclude_none=True)
    query = select(Deposit).filter_by(festival_id=festival.id, **same).where(STANDS)
    return query if wanted.held is None else query.where(IS_HELD if wanted.held else ~IS_HELD)


def find_page(festival: Festival, query: DepositQuery) -> Page[Deposit]:
    found = matching(festival, query)
    if query.updated_since:
        found, query = found.where(Deposit.at >= query.updated_since), query.model_copy(update={"updated_since": None})
    return paginate(found, query, {"id": Deposit.id, "at": Deposit.at}, "-id")


def totals_by_day(festival: Festival) -> list[DayTotal]:
    sums = matching(festival, DepositFilter()).with_only_columns(Deposit.day, Deposit.kind, func.sum(Deposit.cents))
    cents = {
        (day, kind): int(total) for day, kind, total in db.session.execute(sums.group_by(Deposit.day, Deposit.kind))
    }
    totals, held = [], 0
    for day in sorted({day for day, _kind in cents}):
        taken, returned, kept = (cents.get((day, kind), 0) for kind in DepositKind)
        held += taken - returned - kept
        totals.append(DayTotal(day, *map(as_money, (taken, returned, kept, taken - returned, held))))
    return totals


def undo(scan_id: int, now: datetime) -> None:
    """Strikes the deposits of a scan, and the keeping of any that it took."""
    own = select(_LATER.id).where(_LATER.scan_id == scan_id)
    struck = update(Deposit).where((Deposit.scan_id == scan_id) | Deposit.settles_id.in_(own), STANDS)
    db.session.execute(struck.values(undone_at=now))


def _settle(taken: Deposit, kind: DepositKind, occasion: Occasion) -> Deposit:
    same = {"festival_id": taken.festival_id, "cents": taken.cents, "unit_id": taken.unit_id}
    settled = Deposit(kind=kind, settles_id=taken.id, **same, **occasion._asdict())
    db.session.add(settled)
    db.session.flush()
    return settled
