"""Deposits: taken with a loan, paid back with its return or kept, and added up by the day."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import exists, select, update
from sqlalchemy.orm import aliased

from portal.core.db.database import db
from portal.engine.enums import ItemType
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.gear.models import Deposit, DepositKind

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
        if taken := next((each for each in held if each.unit_id == unit_id), None):
            held.remove(taken)
            paid += _settle(taken, DepositKind.RETURNED, occasion).cents
    return paid


def held_for(participant_id: int) -> Sequence[Deposit]:
    """Returns the deposits that someone has paid and not had back, oldest first."""
    held = select(Deposit).where(Deposit.participant_id == participant_id, IS_HELD)
    return db.session.scalars(held.order_by(Deposit.at, Deposit.id)).all()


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
