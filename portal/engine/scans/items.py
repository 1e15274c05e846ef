"""One item at a counter: show it, give it, or take it back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from portal.engine.enums import ItemType, Reason, Result
from portal.engine.holdings import Holding, Loan, total
from portal.engine.scans.checks import check_held
from portal.engine.scans.facts import Facts, Item, Unit
from portal.engine.scans.verdicts import ItemVerdict, Note, Refusal, Remark, refuse


def show(item: Item, holding: Holding, facts: Facts) -> ItemVerdict:
    """Describes an item without handing it over. It is available if one can be taken, or handed back."""
    remaining = None if item.item_type is ItemType.ACCESS else _remaining(item, holding, facts)
    if holding.loans:
        code = Remark.OVERDUE if holding.overdue_at(facts.now) else Remark.ON_LOAN
        note = Note(code, len(holding.loans), at=min(loan.due for loan in holding.loans))
        shown = ItemVerdict(item, Result.AVAILABLE, note, remaining=remaining, caveat=code is Remark.OVERDUE)
        return with_loans(shown, holding.loans)
    if refusal := _check(item, holding, facts, 1):
        return refusal.of_item(item, remaining)
    if item.item_type is ItemType.CONSUMABLE:
        note = _note_on_what_is_left(holding, facts, 0)
    else:
        note = Note(Remark.VALID if item.item_type is ItemType.ACCESS else Remark.TO_COLLECT)
    return ItemVerdict(item, Result.AVAILABLE, note, remaining=remaining)


def give(item: Item, holding: Holding, facts: Facts, quantity: int, number: str | None = None) -> ItemVerdict:
    """Gives an item. `number` is that of the unit, for returnable gear."""
    before, unit = _remaining(item, holding, facts), find_unit(item, facts, number)
    if refusal := _check(item, holding, facts, quantity) or _check_lending(unit, number, holding, facts):
        return with_loans(refusal.of_item(item, before), holding.loans)
    remaining = None if before is None else before - quantity
    charged = holding.charged_for(quantity, facts.now)
    if item.item_type is ItemType.CONSUMABLE:
        note = _note_on_what_is_left(holding, facts, quantity)
        if remaining == 0 and note.number != 0:
            note = Note(Remark.LAST_IN_STOCK)
        caveat = remaining == 0 and note.out_of != 1  # The only one is not the last of several.
        return ItemVerdict(item, Result.GRANTED, note, None, remaining, 0, caveat, 1, charged)
    if item.item_type is not ItemType.RETURNABLE:
        note = Note(Remark.HANDED_OVER, quantity)
        return ItemVerdict(item, Result.GRANTED, note, None, remaining, 0, False, 1, charged)
    out, caveat = len(holding.loans) + quantity, holding.overdue_at(facts.now)
    due = max(balance.allowance.end for balance in holding.open_at(facts.now))
    note = Note(Remark.OVERDUE, out, at=holding.loans[0].due) if caveat else Note(Remark.ON_LOAN, out, at=due)
    lent = (unit.id,) if unit else ()
    return ItemVerdict(
        item, Result.GRANTED, note, None, remaining, out, caveat, 1, charged, lent, numbered(holding.loans) + lent
    )


def take_back(item: Item, holding: Holding, facts: Facts, quantity: int, number: str | None = None) -> ItemVerdict:
    unit = find_unit(item, facts, number)
    ending = loans_to_end(holding, facts, unit, number)[:quantity]
    if len(holding.loans) < quantity:
        refusal = refuse(Reason.NOTHING_TO_RETURN, Note(Reason.NOTHING_TO_RETURN, len(holding.loans)))
    elif number and (unit is None or not ending):
        reason = Reason.UNIT_NOT_THEIRS if unit else Reason.UNKNOWN_UNIT
        refusal = refuse(reason, Note(reason, text=unit.number if unit else None))
    else:
        return end_loans(item, holding, facts, ending)
    return with_loans(refusal.of_item(item, _remaining(item, holding, facts)), holding.loans)


def loans_to_end(holding: Holding, facts: Facts, unit: Unit | None, number: str | None) -> list[Loan]:
    """Returns the loans that a return could end, the likeliest first."""
    if number is None:
        return sorted(holding.loans, key=lambda loan: loan.unit_id is not None)
    if unit and unit.id in numbered(holding.loans):
        return [loan for loan in holding.loans if loan.unit_id == unit.id]
    if unit and unit.id in facts.unit_holders:
        return []
    return [loan for loan in holding.loans if loan.unit_id is None]  # It was lent without noting its number.


def end_loans(item: Item, holding: Holding, facts: Facts, ending: Sequence[Loan]) -> ItemVerdict:
    after = Holding(holding.balances, loans=list(holding.loans))
    for loan in ending:
        after.loans.remove(loan)
    late = holding.overdue_at(facts.now)
    note = Note(Remark.RETURNED_LATE if late else Remark.RETURNED, len(after.loans))
    charged = tuple(loan.entitlement_id for loan in ending)
    remaining = _remaining(item, after, facts, restocked=len(ending))
    unit_ids = tuple(loan.unit_id for loan in ending) if numbered(ending) else ()
    return with_loans(
        ItemVerdict(item, Result.GRANTED, note, None, remaining, 0, late, -1, charged, unit_ids), after.loans
    )


def find_unit(item: Item, facts: Facts, number: str | None) -> Unit | None:
    return facts.rules.units_numbered(number).get(item.id) if number else None


def numbered(loans: Iterable[Loan]) -> tuple[int, ...]:
    return tuple(loan.unit_id for loan in loans if loan.unit_id is not None)


def with_loans(verdict: ItemVerdict, loans: Sequence[Loan]) -> ItemVerdict:
    """Adds what the person has out after the scan."""
    return replace(verdict, out=len(loans), unit_ids_out=numbered(loans)) if loans else verdict


def _check_lending(unit: Unit | None, number: str | None, holding: Holding, facts: Facts) -> Refusal | None:
    """What was typed is never quoted, as it may have been a badge's code."""
    if unit is None:
        return refuse(Reason.UNKNOWN_UNIT) if number else None
    code: Reason | Remark
    if unit.id in numbered(holding.loans):
        code = Remark.UNIT_ALREADY_THEIRS
    elif unit.state:
        code = Remark.UNIT_LOST if unit.state == "lost" else Remark.UNIT_DAMAGED
    elif unit.id in facts.unit_holders:
        code = Reason.UNIT_OUT
    else:
        return None
    return refuse(Reason.UNIT_OUT, Note(code, text=unit.number))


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
