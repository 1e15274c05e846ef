"""Giving, taking back and showing at a counter with several items."""

from portal.engine.enums import Action, Colour, ItemType, Reason, Result
from portal.engine.scans.checks import check_standing
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.items import give, show, take_back
from portal.engine.scans.verdicts import ItemVerdict, Note, Remark, Verdict, nearest_miss, refuse


def decide_dispense(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    items = [item for item in facts.rules.items if request.covers(item)]
    if refusal := check_standing(bearer, facts.now):
        # What they have out is still listed, so that it can be handed back.
        loans = [(item, len(bearer.holding(item).loans)) for item in items]
        return refusal.of_scan(Action.DISPENSE, tuple(refusal.of_item(item, 0, out) for item, out in loans if out))
    verdicts = tuple(
        give(item, bearer.holding(item), facts, request.quantity)
        if _is_given(item, facts, request)
        else show(item, bearer.holding(item), facts)
        for item in items
    )
    if any(verdict.result is Result.GRANTED for verdict in verdicts):
        return _done(Action.DISPENSE, verdicts)
    if available := next((verdict for verdict in verdicts if verdict.result is Result.AVAILABLE), None):
        return Verdict(Action.VERIFY, Colour.BLUE, available.note, items=verdicts)
    return nearest_miss(verdicts).of_scan(Action.DISPENSE, verdicts)


def decide_return(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    items = [item for item in facts.rules.items if request.covers(item) and item.item_type is ItemType.RETURNABLE]
    verdicts = tuple(take_back(item, bearer.holding(item), facts, request.quantity) for item in items)
    trouble = check_standing(bearer, facts.now)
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
    return Verdict(Action.VERIFY, Colour.BLUE, Note(Remark.VALID if shown else Remark.HOLDS_NOTHING), items=shown)


def _is_given(item: Item, facts: Facts, request: ScanRequest) -> bool:
    return request.action is Action.DISPENSE or (
        facts.rules.auto_dispense and item.item_type is not ItemType.RETURNABLE
    )


def _done(scan_type: Action, verdicts: tuple[ItemVerdict, ...]) -> Verdict:
    if caveat := next((verdict for verdict in verdicts if verdict.caveat), None):
        return Verdict(scan_type, Colour.YELLOW, caveat.note, items=verdicts)
    first = next(verdict for verdict in verdicts if verdict.result is Result.GRANTED)
    return Verdict(scan_type, Colour.GREEN, first.note, items=verdicts)
