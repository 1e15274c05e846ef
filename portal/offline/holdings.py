"""What many people have left, for a bundle. Most hold the same, so the engine is asked once for each kind of case."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, select

from portal.core.db.database import db
from portal.engine.allowances import Allowance, allowances_of
from portal.engine.enums import ItemType
from portal.engine.holdings import Movement, hold
from portal.entitlements.catalogue import Catalogue
from portal.entitlements.holdings import TERMS_AS_TEXT, terms_of_text
from portal.entitlements.models import Entitlement, Transaction
from portal.offline import encoding
from portal.offline.encoding import Json

_E, _T = Entitlement.table().c, Transaction.table().c
_PEOPLE: Any = bindparam("people", expanding=True)
_ITEMS: Any = bindparam("items", expanding=True)
# The `+ 0` keeps SQLite on the index by person. What a rule withdrew is as if never given.
_ENTITLEMENTS = (
    select(_E.participant_id, _E.entitlement_item_id, _E.revoked_at.is_not(None), *TERMS_AS_TEXT)
    .where(_E.participant_id.in_(_PEOPLE), (_E.entitlement_item_id + 0).in_(_ITEMS))
    .where(_E.revoked_at.is_(None) | _E.rule_overridden | _E.entitlement_rule_id.is_(None))
    .order_by(_E.id)
)
_TRANSACTIONS = (
    select(_T.participant_id, _T.entitlement_item_id, _T.id, _T.reverses_id, _T.timestamp, _T.modifier, _T.place)
    .add_columns(_T.notes, _T.unit_id)
    .where(_T.participant_id.in_(_PEOPLE), _T.modifier.in_([-1, 1]), (_T.entitlement_item_id + 0).in_(_ITEMS))
    .order_by(_T.timestamp, _T.id)
)

_Key = tuple[int, int]  # A participant's and an item's id.


@dataclass
class _Kind:
    """One item on one set of terms."""

    item_type: ItemType
    allowances: list[tuple[int, Allowance]]
    revoked: bool
    edges: list[datetime]  # Where a span starts or ends. Between two of them, every use is charged alike.
    encoded: dict[tuple[int, ...], Json] = field(default_factory=dict)


class HoldingsReader:
    def __init__(self, catalogue: Catalogue, item_ids: Collection[int]) -> None:
        self.encoder = encoding.Holdings()
        self._catalogue, self._items = catalogue, list(item_ids)
        self._countable = [each for each in item_ids if catalogue.items[each].item_type is not ItemType.ACCESS]
        self._kinds: dict[tuple[Any, ...], _Kind] = {}

    def read(self, people: list[int]) -> Iterator[tuple[int, int, Json]]:
        """Yields each person's and item's id, with the holding."""
        terms: dict[_Key, tuple[Any, ...]] = defaultdict(tuple)
        for row in db.session.connection().execute(_ENTITLEMENTS, {"people": people, "items": self._items}).all():
            terms[row[:2]] += (row[2:],)
        movements = self._movements(people) if self._countable else {}
        for key in terms.keys() | movements.keys():
            same = key[1], terms[key]
            kind = self._kinds.get(same) or self._kinds.setdefault(same, self._kind(*same))
            yield key[0], key[1], self._encode(kind, movements.get(key, []))

    def _movements(self, people: list[int]) -> dict[_Key, list[Movement]]:
        rows = db.session.connection().execute(_TRANSACTIONS, {"people": people, "items": self._countable}).all()
        undone = {row[3] for row in rows}
        movements: dict[_Key, list[Movement]] = defaultdict(list)
        for person_id, item_id, row_id, reverses_id, at, change, place, notes, unit_id in rows:
            if reverses_id is None and row_id not in undone:
                movements[person_id, item_id].append(Movement(at, change, place, None, notes, unit_id))
        return movements

    def _kind(self, item_id: int, rows: tuple[Any, ...]) -> _Kind:
        catalogue = self._catalogue
        standing = [terms_of_text(catalogue, *terms) for revoked, *terms in rows if not revoked]
        allowances = [
            (n, each) for n, terms in enumerate(standing) for each in allowances_of(terms, catalogue.calendar)
        ]
        edges = sorted({edge for _n, allowance in allowances for span in allowance.spans for edge in span})
        return _Kind(catalogue.items[item_id].item_type, allowances, len(standing) < len(rows), edges)

    def _encode(self, kind: _Kind, movements: list[Movement]) -> Json:
        if movements and (kind.item_type is ItemType.RETURNABLE or movements[-1].change < 0):
            return self.encoder.encode(hold(kind.item_type, kind.allowances, movements, kind.revoked))
        uses = tuple([bisect_right(kind.edges, moved.at) for moved in movements if moved.change > 0])
        if uses not in kind.encoded:
            kind.encoded[uses] = self.encoder.encode(hold(kind.item_type, kind.allowances, movements, kind.revoked))
        return (
            kind.encoded[uses] | {"last_taken": encoding.movement(movements[-1])} if movements else kind.encoded[uses]
        )
