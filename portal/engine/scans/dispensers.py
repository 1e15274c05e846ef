"""Giving, taking back and showing at a counter with several items."""

from portal.engine.enums import Action, Colour, ItemType, Reason, Result
from portal.engine.scans.checks import check_standing
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.items import give, numbered, show, take_back, with_loans
from portal.engine.scans.requirements import check_requirements
from portal.engine.scans.verdicts import ItemVerdict, Note, Remark, Verdict, nearest_miss, refuse

# It is theirs at this hour, so they expect it. Breakfast at lunchtime, or somebody else's dinner, is not missed.
_MISSED = (Reason.LIMIT_REACHED, Reason.ALREADY_COLLECTED, Reason.OUT_OF_STOCK, Reason.UNKNOWN_UNIT, Reason.UNIT_OUT)


def decide_dispense(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    items = [item for item in facts.rules.items if request.covers(item)]
    if refusal := check_standing(bearer, facts.now):
        # What they have out is still listed, so that it can be handed back.
        loans = [(item, bearer.holding(item).loans) for item in items]
        return refusal.of_scan(Action.DISPENSE, tuple(with_loans(refusal.of_item(i), out) for i, out in loans if out))
    if request.unit and request.action is Action.DISPENSE:
        gear = _gear_meant(items, facts, bearer, request)
        if unclear := _which_item(gear, facts, bearer, request):
            return unclear
        items = [item for item in items if item in gear or (request.item_ids and not _is_gear(item))]
    verdicts = tuple(
        give(item, bearer.holding(item), facts, request.quantity, request.unit if _is_gear(item) else None)
        if _is_given(item, facts, request)
        else show(item, bearer.holding(item), facts)
        for item in items
    )
    if any(verdict.result is Result.GRANTED for verdict in verdicts):
        for each in verdicts:
            if each.reason in _MISSED and _is_given(each.item, facts, request):
                return Verdict(Action.DISPENSE, Colour.YELLOW, each.note._replace(item=each.item.name), items=verdicts)
        return _done(Action.DISPENSE, verdicts)
    if available := next((verdict for verdict in verdicts if verdict.result is Result.AVAILABLE), None):
        return Verdict(Action.VERIFY, Colour.BLUE, available.note, items=verdicts)
    return nearest_miss(verdicts).of_scan(Action.DISPENSE, verdicts)


def decide_return(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    items = [item for item in facts.rules.items if request.covers(item) and _is_gear(item)]
    trouble = check_standing(bearer, facts.now)
    if request.unit:
        items = _gear_meant(items, facts, bearer, request)
        if unclear := _which_item(items, facts, bearer, request):
            return trouble.of_scan(Action.RETURN, unclear.items) if trouble else unclear
    verdicts = tuple(take_back(item, bearer.holding(item), facts, request.quantity, request.unit) for item in items)
    if not any(verdict.result is Result.GRANTED for verdict in verdicts):
        refusal = trouble or (nearest_miss(verdicts) if verdicts else refuse(Reason.NOTHING_TO_RETURN))
        return refusal.of_scan(Action.RETURN, verdicts)
    if trouble:
        return Verdict(Action.RETURN, Colour.YELLOW, trouble.note, items=verdicts)
    return _done(Action.RETURN, verdicts)


def decide_verify(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    if refusal := check_standing(bearer, facts.now):
        return refusal.of_scan(Action.VERIFY)
    holdings = [(item, bearer.holding(item)) for item in facts.items if request.covers(item)]
    shown = tuple(show(item, holding, facts) for item, holding in holdings if holding.balances or holding.loans)
    lacking = check_requirements(facts, bearer)  # Where a zone is guarded by eye, "Valid" would let them in.
    note = lacking.note if lacking else Note(Remark.VALID if shown else Remark.HOLDS_NOTHING)
    return Verdict(Action.VERIFY, Colour.BLUE, note, items=shown)


def _is_gear(item: Item) -> bool:
    return item.item_type is ItemType.RETURNABLE


def _gear_meant(items: list[Item], facts: Facts, bearer: Bearer, request: ScanRequest) -> list[Item]:
    """The item with a unit of that number. Where a radio and a key are both number 7, the one that is theirs."""
    units = facts.rules.units_numbered(request.unit or "")
    gear = [item for item in items if _is_gear(item)]
    matching = [item for item in gear if item.id in units]
    if request.action is Action.RETURN:
        theirs = [item for item in matching if units[item.id].id in numbered(bearer.holding(item).loans)]
    else:
        theirs = [item for item in matching if bearer.holding(item).balances]
    return theirs or matching or gear


def _which_item(gear: list[Item], facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict | None:
    units = facts.rules.units_numbered(request.unit or "")
    if len(gear) < 2 or gear[0].id not in units:
        return None
    refusal = refuse(Reason.UNKNOWN_UNIT, Note(Remark.WHICH_ITEM, text=units[gear[0].id].number))
    return refusal.of_scan(request.action, tuple(with_loans(refusal.of_item(i), bearer.holding(i).loans) for i in gear))


def _is_given(item: Item, facts: Facts, request: ScanRequest) -> bool:
    return request.action is Action.DISPENSE or (facts.rules.auto_dispense and not _is_gear(item))


def _done(scan_type: Action, verdicts: tuple[ItemVerdict, ...]) -> Verdict:
    if caveat := next((verdict for verdict in verdicts if verdict.caveat), None):
        return Verdict(scan_type, Colour.YELLOW, caveat.note, items=verdicts)
    first = next(verdict for verdict in verdicts if verdict.result is Result.GRANTED)
    return Verdict(scan_type, Colour.GREEN, first.note, items=verdicts)
