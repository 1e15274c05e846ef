"""What limits a gift: the item's most for one person, and its stock."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from math import inf

from sqlalchemy import func, select

from portal.core.db.database import batches, db
from portal.core.i18n.numbers import number
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.engine.allowances import Allowance, Terms, allowances_of, applies_on
from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.previews import Totals
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import TERMS, TERMS_AS_TEXT, terms_of, terms_of_text
from portal.entitlements.models import Entitlement, Item
from portal.festivals.models import Festival
from portal.participants.models import Participant

_E = Entitlement.table().c


def is_capped(item: Item) -> bool:
    return item.max_per_person is not None and item.item_type is not ItemType.ACCESS


def refuse_too_much(
    festival: Festival, item: Item, participant_ids: Collection[int], gift: Terms, instead_of: int | None = None
) -> None:
    """Refuses a gift that takes someone past the item's `max_per_person`. Lock the people first.

    `instead_of` is the id of the gift that it would become. One that does not grow is never refused.
    """
    catalogue, most = catalogue_of(festival), item.max_per_person or 0
    held: dict[int, dict[int, Terms]] = defaultdict(dict)
    given = select(_E.participant_id, _E.id, *TERMS).where(_E.entitlement_rule_id.is_(None), _E.revoked_at.is_(None))
    for ids in batches(participant_ids):
        theirs = given.where(_E.participant_id.in_(ids), _E.entitlement_item_id == item.id)
        for participant_id, entitlement_id, *terms in db.session.execute(theirs):
            held[participant_id][entitlement_id] = terms_of(catalogue, *terms)
    alone = _units(item, [gift], catalogue.calendar)
    for participant_id in participant_ids:
        has = held.get(participant_id, {})
        after = _units(item, (has | {instead_of or 0: gift}).values(), catalogue.calendar) if has else alone
        if after > max(most, _units(item, has.values(), catalogue.calendar) if has else 0):
            values = {"item": item.name, "most": most, "name": db.session.get_one(Participant, participant_id).name}
            if item.per_day:
                message = _(
                    "%(item)s: one person can be given at most %(most)s a day. %(name)s would have more.", **values
                )
            else:
                message = _("%(item)s: one person can be given at most %(most)s. %(name)s would have more.", **values)
            raise conflict("max_per_person", message, "quantity")


def stock_warning(festival: Festival, item: Item, gift: Terms, people: int) -> str | None:
    """Says so if the stock would not cover what everyone holds, with this gift for so many people."""
    if item.total_inventory is None or item.item_type is ItemType.ACCESS:
        return None
    catalogue, totals = catalogue_of(festival), Totals()
    query = select(func.count(), *TERMS_AS_TEXT).where(_E.entitlement_item_id == item.id, _E.revoked_at.is_(None))
    held = Counter({gift: people})
    for count, *stored in db.session.execute(query.group_by(*TERMS_AS_TEXT)):
        held[terms_of_text(catalogue, *stored)] += count
    for terms, count in held.items():
        totals.add(allowances_of(terms, catalogue.calendar), count)
    return shortfall(item, totals)


def shortfall(item: Item, totals: Totals) -> str | None:
    """Says so if the stock does not cover these totals."""
    if item.total_inventory is None or item.item_type is ItemType.ACCESS:
        return None
    needed, stock = totals.stock_needed(item.item_type), number(item.total_inventory)
    if needed is None:
        return _("The stock of %(stock)s may run out, as some people have no limit.", stock=stock)
    if needed > item.total_inventory:
        return _("This needs %(needed)s in all, and the stock is %(stock)s.", needed=number(needed), stock=stock)
    return None


def _units(item: Item, gifts: Iterable[Terms], calendar: Calendar) -> float:
    """Of a daily item, and of one that comes back, the most on any day. Of another, the sum."""
    allowances = [allowance for terms in gifts for allowance in allowances_of(terms, calendar)]
    if not item.per_day and item.item_type is not ItemType.RETURNABLE:
        return _sum(allowances)
    return max(_sum(each for each in allowances if applies_on(each, day, calendar)) for day in calendar.days)


def _sum(allowances: Iterable[Allowance]) -> float:
    return sum(inf if each.quantity is None else each.quantity for each in allowances)
