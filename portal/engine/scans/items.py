"""One item at a counter: show it, give it, or take it back."""

from portal.engine.enums import ItemType, Reason, Result
from portal.engine.holdings import Holding, total
from portal.engine.scans.checks import check_held
from portal.engine.scans.facts import Facts, Item
from portal.engine.scans.verdicts import ItemVerdict, Note, Refusal, Remark, refuse


def show(item: Item, holding: Holding, facts: Facts) -> ItemVerdict:
    """Describes an item without handing it over. It is available if one can be taken, or handed back."""
    remaining = None if item.item_type is ItemType.ACCESS else _remaining(item, holding, facts)
    if holding.loans:
        code = Remark.OVERDUE if holding.overdue_at(facts.now) else Remark.ON_LOAN
        note = Note(code, len(holding.loans), at=min(loan.due for loan in holding.loans))
        return ItemVerdict(item, Result.AVAILABLE, note, None, remaining, len(holding.loans), code is Remark.OVERDUE)
    if refusal := _check(item, holding, facts, 1):
        return refusal.of_item(item, remaining)
    if item.item_type is ItemType.CONSUMABLE:
        note = _note_on_what_is_left(holding, facts, 0)
    else:
        note = Note(Remark.VALID if item.item_type is ItemType.ACCESS else Remark.TO_COLLECT)
    return ItemVerdict(item, Result.AVAILABLE, note, remaining=remaining)


def give(item: Item, holding: Holding, facts: Facts, quantity: int) -> ItemVerdict:
    before = _remaining(item, holding, facts)
    if refusal := _check(item, holding, facts, quantity):
        return refusal.of_item(item, before, len(holding.loans))
    remaining = None if before is None else before - quantity
    charged = holding.charged_for(quantity, facts.now)
    if item.item_type is ItemType.CONSUMABLE:
        note, out, caveat = _note_on_what_is_left(holding, facts, quantity), 0, remaining == 0
    elif item.item_type is ItemType.RETURNABLE:
        out, caveat = len(holding.loans) + quantity, holding.overdue_at(facts.now)
        due = max(balance.allowance.end for balance in holding.open_at(facts.now))
        note = Note(Remark.OVERDUE, out, at=holding.loans[0].due) if caveat else Note(Remark.ON_LOAN, out, at=due)
    else:
        note, out, caveat = Note(Remark.HANDED_OVER, quantity), 0, False
    return ItemVerdict(item, Result.GRANTED, note, None, remaining, out, caveat, 1, charged)


def take_back(item: Item, holding: Holding, facts: Facts, quantity: int) -> ItemVerdict:
    if len(holding.loans) < quantity:
        note = Note(Reason.NOTHING_TO_RETURN, len(holding.loans))
        return refuse(Reason.NOTHING_TO_RETURN, note).of_item(
            item, _remaining(item, holding, facts), len(holding.loans)
        )
    after = Holding(holding.balances, loans=holding.loans[quantity:])
    late = holding.overdue_at(facts.now)
    note = Note(Remark.RETURNED_LATE if late else Remark.RETURNED, len(after.loans))
    charged = tuple(loan.entitlement_id for loan in holding.loans[:quantity])
    remaining = _remaining(item, after, facts, restocked=quantity)
    return ItemVerdict(item, Result.GRANTED, note, None, remaining, len(after.loans), late, -1, charged)


def _check(item: Item, holding: Holding, facts: Facts, quantity: int) -> Refusal | None:
    if refusal := check_held(holding, facts):
        return refusal
    left, stock = holding.left_at(facts.now), facts.stock.get(item.id)
    if left is not None and left < quantity:
        return _refuse_over_limit(item, holding, left)
    if stock is not None and stock < quantity:
        return refuse(Reason.OUT_OF_STOCK, Note(Reason.OUT_OF_STOCK, max(0, stock)))
    return None


def _refuse_over_limit(item: Item, holding: Holding, left: int) -> Refusal:
    if left:
        return refuse(Reason.LIMIT_REACHED, Note(Remark.TOO_FEW, left))
    if holding.loans:
        return refuse(Reason.LIMIT_REACHED, Note(Remark.ON_LOAN, len(holding.loans), at=holding.loans[0].due))
    reason = Reason.ALREADY_COLLECTED if item.item_type is ItemType.ONE_TIME else Reason.LIMIT_REACHED
    last = holding.last_taken
    return refuse(reason, Note(reason, at=last.at, text=last.place) if last else None)


def _remaining(item: Item, holding: Holding, facts: Facts, restocked: int = 0) -> int | None:
    left, stock = holding.left_at(facts.now), facts.stock.get(item.id)
    if stock is None:
        return left
    return max(0, stock + restocked if left is None else min(left, stock + restocked))


def _note_on_what_is_left(holding: Holding, facts: Facts, taken: int) -> Note:
    allowances = [balance.allowance for balance in holding.open_at(facts.now)]
    left = holding.left_at(facts.now)
    if left is None:
        return Note(Remark.UNLIMITED)
    code = Remark.LEFT_TODAY if any(allowance.day for allowance in allowances) else Remark.LEFT_IN_ALL
    return Note(code, left - taken, total(allowance.quantity for allowance in allowances))
