"""Reads entitlements and the ledger into what people hold and have left."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, Select, Text, bindparam, cast, select

from portal.core.db.database import batches, db
from portal.core.db.prepared import Prepared
from portal.engine.allowances import Allowance, Terms, allowances_of
from portal.engine.enums import EntitlementStatus, ItemType
from portal.engine.holdings import Holding, Movement, hold
from portal.engine.statuses import status_of
from portal.entitlements.catalogue import Catalogue, catalogue_of
from portal.entitlements.models import Entitlement, Transaction
from portal.festivals.day_lists import as_stored, from_stored
from portal.festivals.models import Festival

# A row of `_ENTITLEMENTS`, and one of `_MOVEMENTS`.
_EntitlementRow = tuple[
    int,
    int,
    int,
    int | None,
    bool,
    datetime | None,
    int | None,
    bool,
    dict[str, int | None] | None,
    int | None,
    datetime | None,
    datetime | None,
    str | None,
]
_MovementRow = tuple[int, int, int, int | None, datetime, int, str | None, int | None, str | None, int | None]
Holdings = dict[int, Holding]  # By item id.
_Key = tuple[int, int]  # A participant's and an item's id.

_E, _T = Entitlement.table().c, Transaction.table().c
# What `terms_of` takes. With the JSON as text, equal terms can be grouped, for `terms_of_text`.
_WHEN = (_E.entitlement_schedule_id, _E.valid_from, _E.valid_to, as_stored(_E.days).label("days"))
TERMS: tuple[ColumnElement[Any], ...] = (_E.quantity, _E.per_day, _E.quantity_by_day, *_WHEN)
TERMS_AS_TEXT: tuple[ColumnElement[Any], ...] = (_E.quantity, _E.per_day, cast(_E.quantity_by_day, Text), *_WHEN)
_ENTITLEMENTS = select(
    *(_E.participant_id, _E.entitlement_item_id, _E.id, _E.entitlement_rule_id, _E.rule_overridden, _E.revoked_at),
    *TERMS,
)
_MOVEMENTS = (
    select(_T.participant_id, _T.entitlement_item_id, _T.id, _T.reverses_id)
    .add_columns(_T.timestamp, _T.modifier, _T.place, _T.entitlement_id, _T.notes, _T.unit_id)
    .where(_T.modifier != 0)
    .order_by(_T.timestamp, _T.id)
)
_ONE: BindParameter[int] = bindparam("id")
_MANY: BindParameter[list[int]] = bindparam("ids", expanding=True)
_OF_ONE = (
    Prepared(_ENTITLEMENTS.where(_E.participant_id == _ONE)),
    Prepared(_MOVEMENTS.where(_T.participant_id == _ONE)),
)
_OF_MANY = _ENTITLEMENTS.where(_E.participant_id.in_(_MANY)), _MOVEMENTS.where(_T.participant_id.in_(_MANY))


def holdings_of(festival: Festival, participant_id: int, item_ids: Collection[int] | None = None) -> Holdings:
    """Returns what one person holds and has left, of these items or else of all."""
    entitlements, movements = (partial(query.all, {"id": participant_id}) for query in _OF_ONE)
    return _load(catalogue_of(festival), entitlements(), movements, item_ids)[participant_id]


def holdings_of_many(
    festival: Festival, participant_ids: Iterable[int], item_ids: Collection[int] | None = None
) -> Iterator[tuple[int, Holdings]]:
    for batch in batches(participant_ids, 1000):
        entitlements, movements = (partial(_read_many, batch, query) for query in _OF_MANY)
        holdings = _load(catalogue_of(festival), entitlements(), movements, item_ids)
        yield from ((participant_id, holdings[participant_id]) for participant_id in batch)


def statuses_of(festival: Festival, entitlements: Sequence[Any], now: datetime) -> dict[int, EntitlementStatus]:
    """Returns each entitlement's status, by its id.

    It takes entitlements, or rows with their `id`, `participant_id`, `entitlement_item_id` and `revoked_at`.
    """
    items = catalogue_of(festival).items
    statuses = {entitlement.id: EntitlementStatus.REVOKED for entitlement in entitlements}
    standing: dict[int, list[Any]] = defaultdict(list)
    for entitlement in entitlements:
        if entitlement.revoked_at is None and entitlement.entitlement_item_id in items:
            standing[entitlement.participant_id].append(entitlement)
    item_ids = {entitlement.entitlement_item_id for entitlement in entitlements}
    for participant_id, holdings in holdings_of_many(festival, standing, item_ids):
        for entitlement in standing[participant_id]:
            item = items[entitlement.entitlement_item_id]
            statuses[entitlement.id] = status_of(
                entitlement.id, item.item_type, holdings.get(item.id) or Holding(), now
            )
    return statuses


def _read_many(participant_ids: list[int], query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    return db.session.connection().execute(query, {"ids": participant_ids}).all()


def _load(
    catalogue: Catalogue,
    entitlements: Sequence[_EntitlementRow],
    read_movements: Callable[[], Sequence[_MovementRow]],
    item_ids: Collection[int] | None,
) -> dict[int, Holdings]:
    """Movements are read only where something can be used up, which spares a gate that query."""
    wanted = catalogue.items.keys() if item_ids is None else catalogue.items.keys() & item_ids
    rows = [row for row in entitlements if row[1] in wanted]
    allowances, revoked = _allowances(catalogue, rows)
    only_passes = all(catalogue.items[item_id].item_type is ItemType.ACCESS for item_id in wanted)
    movements = {} if only_passes else _movements(read_movements())
    holdings: dict[int, Holdings] = defaultdict(dict)
    for key in sorted(allowances.keys() | revoked | movements.keys()):
        participant_id, item_id = key
        if item_id in wanted:
            item_type = catalogue.items[item_id].item_type
            holdings[participant_id][item_id] = hold(item_type, allowances[key], movements.get(key, ()), key in revoked)
    return holdings


def _allowances(
    catalogue: Catalogue, rows: Iterable[_EntitlementRow]
) -> tuple[dict[_Key, list[tuple[int, Allowance]]], set[_Key]]:
    """The allowances that stand, and what a person (not a rule) revoked."""
    allowances: dict[_Key, list[tuple[int, Allowance]]] = defaultdict(list)
    revoked = set()
    for row in rows:
        participant_id, item_id, row_id, rule_id, overridden, revoked_at = row[:6]
        if revoked_at is None:
            granted = allowances_of(terms_of(catalogue, *row[6:]), catalogue.calendar)
            allowances[participant_id, item_id] += [(row_id, allowance) for allowance in granted]
        elif overridden or rule_id is None:
            revoked.add((participant_id, item_id))
    return allowances, revoked


def terms_of(
    catalogue: Catalogue,
    quantity: int | None,
    per_day: bool,
    by_day: dict[str, int | None] | None,
    schedule_id: int | None,
    valid_from: datetime | None,
    valid_to: datetime | None,
    days: str | None = None,
) -> Terms:
    """Reads a row of `TERMS`."""
    counts = None if by_day is None else tuple((date.fromisoformat(day), count) for day, count in by_day.items())
    return Terms(
        quantity, per_day, counts, catalogue.schedules.get(schedule_id), valid_from, valid_to, from_stored(days)
    )


def terms_of_text(catalogue: Catalogue, quantity: int | None, per_day: bool, by_day: str | None, *when: Any) -> Terms:
    """Reads a row of `TERMS_AS_TEXT`."""
    return terms_of(catalogue, quantity, per_day, json.loads(by_day) if by_day else None, *when)


def _movements(rows: Sequence[_MovementRow]) -> dict[_Key, list[Movement]]:
    """An undone transaction and the one that reverses it both drop out."""
    undone = {row[3] for row in rows}
    movements: dict[_Key, list[Movement]] = defaultdict(list)
    for row in rows:
        participant_id, item_id, row_id, reverses_id = row[:4]
        if reverses_id is None and row_id not in undone:
            movements[participant_id, item_id].append(Movement(*row[4:]))
    return movements
