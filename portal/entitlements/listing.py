"""Lists of entitlements, and of the items that people hold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, func, select

from portal.core import clock
from portal.core.db.database import batches, db
from portal.core.db.paging import Page, Paging, in_order, only_changed, page_of, paginate
from portal.core.fields import Id
from portal.engine.enums import EntitlementStatus
from portal.engine.scans.facts import Item
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import statuses_of
from portal.entitlements.models import Entitlement, Rule
from portal.festivals.models import Festival
from portal.participants.models import cancelled_ids

STANDS = Entitlement.revoked_at.is_(None)
_ORDERS = {
    name: getattr(Entitlement, name)
    for name in ("id", "participant_id", "entitlement_item_id", "created_at", "updated_at")
}


class EntitlementQuery(Paging):
    participant_id: Id | None = None
    entitlement_item_id: Id | None = None
    entitlement_rule_id: Id | None = None
    status: EntitlementStatus | None = None


def find_entitlements(festival: Festival, query: EntitlementQuery) -> Page[Entitlement]:
    equal = {name: value for name, value in query.filters().items() if name != "status"}
    matching = Entitlement.of(festival.id).filter_by(**equal)
    if query.status is None:
        return paginate(matching, query, _ORDERS)
    matching = only_changed(matching, query)
    ids = page_of(
        [row.id for row in with_status(festival, in_order(matching, query.sort or "id", _ORDERS), query.status)], query
    )
    rows = db.session.scalars(in_order(matching.where(Entitlement.id.in_(ids.rows)), query.sort or "id", _ORDERS)).all()
    return Page(rows, ids.total, ids.number, ids.size)


def of_participant(participant_id: int) -> Sequence[Entitlement]:
    """Returns the entitlements that stand, and those that a person revoked.

    What a rule withdrew is as if never given.
    """
    shown = STANDS | Entitlement.rule_overridden | Entitlement.entitlement_rule_id.is_(None)
    query = select(Entitlement).where(Entitlement.participant_id == participant_id, shown)
    return db.session.scalars(query.order_by(Entitlement.entitlement_item_id, Entitlement.id)).all()


def items_held(festival: Festival, participant_ids: Iterable[int]) -> dict[int, list[Item]]:
    items = catalogue_of(festival).items
    held: dict[int, list[Item]] = defaultdict(list)
    pairs = select(Entitlement.participant_id, Entitlement.entitlement_item_id).where(STANDS).distinct()
    for batch in batches(participant_ids):
        for participant_id, item_id in sorted(db.session.execute(pairs.where(Entitlement.participant_id.in_(batch)))):
            if item_id in items:
                held[participant_id].append(items[item_id])
    return held


def holders_by_item(festival: Festival) -> dict[int, int]:
    counts = select(Entitlement.entitlement_item_id, func.count(Entitlement.participant_id.distinct()))
    own: ColumnElement[bool] = Entitlement.entitlement_item_id.in_(catalogue_of(festival).items)
    own &= Entitlement.participant_id.not_in(cancelled_ids(festival.id))
    return dict(db.session.execute(counts.where(own, STANDS).group_by(Entitlement.entitlement_item_id)).all())


def holders_by_rule(festival: Festival) -> dict[int, int]:
    own = (Entitlement.entitlement_item_id == Rule.entitlement_item_id, Entitlement.entitlement_rule_id == Rule.id)
    holders = select(func.count()).where(*own, STANDS).scalar_subquery()
    return dict(db.session.execute(Rule.of(festival.id).with_only_columns(Rule.id, holders)).all())


def pinned_by_rule(festival: Festival) -> dict[int, int]:
    """Counts each rule's holders who would keep what it gave, because the item is pinned for them."""
    pins = Entitlement.table().alias().c
    items = select(Rule.entitlement_item_id).where(Rule.festival_id == festival.id)
    theirs = (pins.participant_id == Entitlement.participant_id) & (
        pins.entitlement_item_id == Entitlement.entitlement_item_id
    )
    query = select(Entitlement.entitlement_rule_id, func.count(Entitlement.id.distinct()))
    query = query.where(theirs, pins.rule_overridden, pins.entitlement_item_id.in_(items), STANDS)
    return {
        rule_id: held
        for rule_id, held in db.session.execute(query.group_by(Entitlement.entitlement_rule_id))
        if rule_id
    }


def with_status(
    festival: Festival, query: Select[Entitlement], status: EntitlementStatus
) -> list[Row[*tuple[Any, ...]]]:
    """Returns the `id` and `participant_id` of the query's entitlements that have the status now, which no column
    holds.
    """
    columns = (Entitlement.id, Entitlement.participant_id, Entitlement.entitlement_item_id, Entitlement.revoked_at)
    revoked = status is EntitlementStatus.REVOKED
    rows = db.session.execute(query.with_only_columns(*columns).where(~STANDS if revoked else STANDS)).all()
    statuses = statuses_of(festival, rows, clock.now())
    return [row for row in rows if statuses[row.id] is status]
