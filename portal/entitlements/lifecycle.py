"""What becomes of entitlements, and of what was used of them, when people are merged, replaced or cancelled."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, insert, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.events import Event, emit
from portal.core.wiring import Listener, Signal
from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.on_site import offset_of_move
from portal.entitlements import giving
from portal.entitlements.models import Entitlement, Item, Transaction
from portal.festivals import day_lists, records
from portal.festivals.festivals import calendar_changed
from portal.festivals.models import Festival
from portal.participants.lifecycle import Handover, Merge, OnCancel, OnMerge, OnReplace

gift_handed_on: Signal[[Entitlement, Entitlement]] = Signal("A stand-in has been given what was unused of a gift")

_TERMS = (
    *("quantity", "per_day", "quantity_by_day", "entitlement_schedule_id", "valid_from", "valid_to", "notes"),
    *("days", "follows_days", "offered_days"),
)
_T = Transaction.table()


def join_entitlements(merge: Merge) -> None:
    """Gives the survivor the duplicate's entitlements, and books to them what the duplicate used and borrowed.

    A rule still gives once. What was set by hand for either stays so.
    """
    own = {(each.entitlement_item_id, each.entitlement_rule_id): each for each in _held_by(merge.survivor.id)}
    charged_to, assigned = {}, []
    for theirs in _held_by(merge.duplicate.id):
        same = own.get((theirs.entitlement_item_id, theirs.entitlement_rule_id)) if theirs.entitlement_rule_id else None
        if same is None:
            theirs.participant_id = merge.survivor.id
            assigned += [] if theirs.revoked_at else [theirs.id]
            continue
        charged_to[theirs.id] = same.id
        if theirs.rule_overridden and not same.rule_overridden:
            if theirs.revoked_at:
                giving.revoke(same)
            for name in (*_TERMS, "revoked_at", "rule_overridden"):
                setattr(same, name, getattr(theirs, name))
    db.session.flush()
    emit(merge.festival.id, Event.ENTITLEMENT_ASSIGNED, assigned)
    rebook(merge, charged_to)


def rebook(merge: Merge, charged_to: Mapping[int, int], *which: ColumnElement[bool]) -> None:
    """Books the duplicate's transactions to the survivor. `charged_to` gives other entitlements for them, by id.

    The ledger cannot be changed, so each is reversed, and written again with its own time, day and scan. A scan then
    still reads one person's rows only, and every sum and stock stays as it was.
    """
    now = clock.now()
    reversing, again = [], []
    for row in _standing(merge.duplicate.id, *which):
        same = {name: value for name, value in row._asdict().items() if name != "id"}
        reversing.append(same | {"reverses_id": row.id, "modifier": -row.modifier, "timestamp": now, "notes": None})
        entitlement_id = charged_to.get(row.entitlement_id, row.entitlement_id)
        again.append(same | {"participant_id": merge.survivor.id, "entitlement_id": entitlement_id})
    if again:
        db.session.connection().execute(insert(_T), reversing + again)


def hand_on_gifts(handover: Handover) -> None:
    """Gives the stand-in what is unused of the gifts, by hand or from an allocation.

    A pass or a daily item that has been used at all stays with the former person.
    """
    festival, stand_in = handover.festival, handover.stand_in
    items = {item.id: item for item in Item.all_of(festival.id)}
    used: Counter[int | None] = Counter()
    for row in _standing(handover.former.id):
        is_pass = row.entitlement_item_id in items and items[row.entitlement_item_id].item_type is ItemType.ACCESS
        used[row.entitlement_id] += 1 if is_pass else row.modifier
    for gift in _held_by(handover.former.id):
        item = items.get(gift.entitlement_item_id)
        if item is None or gift.entitlement_rule_id or gift.revoked_at:
            continue
        spent = max(0, used[gift.id])
        if spent and (item.item_type is ItemType.ACCESS or gift.per_day or spent >= (gift.quantity or spent + 1)):
            continue
        terms = {name: getattr(gift, name) for name in (*_TERMS, "entitlement_item_id")}
        # A note may be about the former person, and must go with their erasure.
        rest = {"participant_id": stand_in.id, "quantity": gift.quantity and gift.quantity - spent, "notes": None}
        new = records.write(Entitlement, festival, None, terms | rest)
        emit(festival.id, Event.ENTITLEMENT_ASSIGNED, [new.id])
        if spent:
            gift.quantity = spent
        else:
            giving.revoke(gift)
        db.session.flush()
        gift_handed_on.send(gift, new)


def withdraw_what_rules_gave(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Withdraws what rules gave. Rules pass them over until they are reinstated. What was set by hand stays."""
    by_rules = Entitlement.entitlement_rule_id.is_not(None) & ~Entitlement.rule_overridden
    pin = Entitlement.table().alias().c
    same_item = (pin.participant_id == Entitlement.participant_id) & (
        pin.entitlement_item_id == Entitlement.entitlement_item_id
    )
    pinned = select(pin.id).where(same_item, pin.rule_overridden).exists()
    giving.revoke_where(festival.id, Entitlement.participant_id.in_(participant_ids) & by_rules & ~pinned)


def move_days_set_by_hand(festival: Festival, before: Calendar) -> None:
    """Moves the days of what evaluation leaves alone, with a festival that keeps none of its dates."""
    if offset := offset_of_move(before, festival.calendar):
        by_hand = Entitlement.rule_overridden | (Entitlement.entitlement_rule_id.is_(None) & ~Entitlement.follows_days)
        which = (Entitlement.festival_id == festival.id) & Entitlement.days.is_not(None) & by_hand
        day_lists.move(Entitlement.days, which, offset)
        for each in db.session.scalars(select(Entitlement).where(which, Entitlement.quantity_by_day.is_not(None))):
            each.quantity_by_day = day_lists.with_keys_moved(each.quantity_by_day or {}, offset)


def _held_by(participant_id: int) -> Sequence[Entitlement]:
    theirs = select(Entitlement).filter_by(participant_id=participant_id).order_by(Entitlement.id)
    return db.session.scalars(theirs.execution_options(populate_existing=True)).all()


def _standing(participant_id: int, *which: ColumnElement[bool]) -> list[Any]:
    theirs = select(_T).where(_T.c.participant_id == participant_id, *which).order_by(_T.c.id)
    rows = db.session.execute(theirs).all()
    undone = {row.reverses_id for row in rows}
    return [row for row in rows if row.reverses_id is None and row.id not in undone]


DECLARATIONS = [
    OnMerge((Entitlement, Transaction), join_entitlements),
    Listener(calendar_changed, move_days_set_by_hand),
    OnReplace(hand_on_gifts),
    OnCancel(withdraw_what_rules_gave),
]
