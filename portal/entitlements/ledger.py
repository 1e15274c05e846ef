"""Writes transactions, and keeps each item's count of what is taken in step with them."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import NotRequired, TypedDict

from sqlalchemy import bindparam, insert, select, update

from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.entitlements.models import Entitlement, Item, Transaction

_T, _I = Transaction.table(), Item.table()
_BOOK = Prepared(insert(_T).returning(_T.c.id))
_BOOK_MORE = Prepared(insert(_T))
_COUNT = Prepared(
    update(_I)
    .where(_I.c.id == bindparam("item"))
    .values(taken=_I.c.taken + bindparam("units"), updated_at=_I.c.updated_at)
)
_STOCK = (
    select(_I.c.id, _I.c.total_inventory - _I.c.taken)
    .where(_I.c.id.in_(bindparam("ids", expanding=True)))
    .order_by(_I.c.id)
)
_STOCK_LOCKED = _STOCK.with_for_update(key_share=True)


class NewTransaction(TypedDict):
    """The columns of a transaction that is about to be written."""

    festival_id: int
    participant_id: int
    entitlement_item_id: int
    entitlement_id: int | None
    scan_id: int | None
    reverses_id: NotRequired[int]
    modifier: int
    timestamp: datetime
    day: date
    place: str | None
    notes: str | None
    unit_id: NotRequired[int | None]


def book(rows: Sequence[NewTransaction]) -> dict[int, int]:
    """Writes transactions, and counts them toward their items' stock. Returns the id of the first one for each item."""
    first_ids: dict[int, int] = {}
    taken: Counter[int] = Counter()
    more = []
    for row in rows:
        item_id = row["entitlement_item_id"]
        taken[item_id] += row["modifier"]
        if item_id in first_ids:
            more.append(row)
        else:
            first_ids[item_id] = _BOOK.first(row).id
    _BOOK_MORE.write(more)
    _COUNT.write([{"item": item_id, "units": units} for item_id, units in sorted(taken.items()) if units])
    return first_ids


def of_scan(scan_id: int) -> Sequence[Transaction]:
    return db.session.scalars(select(Transaction).filter_by(scan_id=scan_id).order_by(Transaction.id)).all()


def standing_of_scan(scan_id: int) -> list[Transaction]:
    """Returns what a scan booked and still stands. A merge reverses its rows, and books them again for the survivor."""
    rows = of_scan(scan_id)
    undone = {row.reverses_id for row in rows}
    return [row for row in rows if row.reverses_id is None and row.id not in undone]


def reverse(transactions: Sequence[Transaction], now: datetime, notes: str | None) -> None:
    """Books the reverse of these transactions.

    Each reversing row counts for the day of the row that it reverses, so that a day's sum stays true.
    """
    book(
        [
            NewTransaction(
                festival_id=each.festival_id,
                participant_id=each.participant_id,
                entitlement_item_id=each.entitlement_item_id,
                entitlement_id=each.entitlement_id,
                scan_id=each.scan_id,
                reverses_id=each.id,
                modifier=-each.modifier,
                timestamp=now,
                day=each.day,
                place=each.place,
                notes=notes,
                unit_id=each.unit_id,
            )
            for each in transactions
        ]
    )


def standing_movements(participant_id: int, item_id: int) -> list[Transaction]:
    """Returns what one person took and returned of an item and is not undone, oldest first."""
    query = select(Transaction).filter_by(participant_id=participant_id, entitlement_item_id=item_id)
    rows = db.session.scalars(query.order_by(Transaction.timestamp, Transaction.id)).all()
    undone = {row.reverses_id for row in rows}
    return [row for row in rows if row.reverses_id is None and row.id not in undone]


def stock_left(item_ids: Collection[int], locked: bool = False) -> dict[int, int]:
    """Returns the stock of those of the items that have an inventory."""
    rows = db.session.connection().execute(_STOCK_LOCKED if locked else _STOCK, {"ids": list(item_ids)})
    return {item_id: left for item_id, left in rows if left is not None}


def first_ids_of_scan(scan_id: int) -> dict[int, int]:
    query = select(_T.c.entitlement_item_id, _T.c.id).where(_T.c.scan_id == scan_id, _T.c.reverses_id.is_(None))
    return {row.entitlement_item_id: row.id for row in db.session.execute(query.order_by(_T.c.id.desc()))}


def transactions_of(entitlement: Entitlement) -> Sequence[Transaction]:
    own = (Transaction.participant_id == entitlement.participant_id, Transaction.entitlement_id == entitlement.id)
    return db.session.scalars(select(Transaction).where(*own).order_by(Transaction.id)).all()
