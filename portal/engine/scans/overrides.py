"""What a refused scan comes to when a supervisor allows it."""

from dataclasses import replace

from portal.engine.enums import Action, Colour, ItemType, Result
from portal.engine.holdings import Holding
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.gates import admit, valid_pass
from portal.engine.scans.items import end_loans, find_unit, loans_to_end, numbered, with_loans
from portal.engine.scans.requirements import check_requirements
from portal.engine.scans.verdicts import OVERRIDABLE, ItemVerdict, Note, Remark, Verdict

_ALLOWED = Note(Remark.OVERRIDDEN)


def override(own: Verdict, facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    """Turns the scan's own verdict into a grant, unless the code is dead or the person blocked.

    At a counter it concerns the items that the request names, or else the one that the refusal was about.
    """
    if own.reason and own.reason not in OVERRIDABLE:
        return own
    if own.scan_type is Action.ACCESS_IN:
        lacking = check_requirements(facts, bearer)  # The refusal may have been for an earlier reason.
        allowed = _ALLOWED._replace(text=lacking.note.text) if lacking else _ALLOWED
        return admit(facts, bearer, valid_pass(facts, bearer), allowed) if own.reason else own
    refused = [each for each in own.items if each.reason and own.scan_type is not Action.VERIFY]
    if request.item_ids is None:
        refused = [each for each in refused if each.reason is own.reason][:1]
    if not refused and not own.reason:
        return own
    force = give_anyway if own.scan_type is Action.DISPENSE else _take_back_anyway
    items = tuple(
        force(each.item, bearer.holding(each.item), facts, request) if each in refused else each for each in own.items
    )
    return Verdict(own.scan_type, Colour.YELLOW, _ALLOWED, items=items)


def give_anyway(item: Item, holding: Holding, facts: Facts, request: ScanRequest) -> ItemVerdict:
    """Gives an item whatever is left. A unit that is booked to someone is taken from them."""
    given = ItemVerdict(item, Result.GRANTED, _ALLOWED, remaining=0, change=1)
    given = replace(given, charged=overdrawing(holding, facts, request.quantity))
    if item.item_type is not ItemType.RETURNABLE:
        return given
    unit = find_unit(item, facts, request.unit)
    kept = [loan for loan in holding.loans if unit is None or loan.unit_id != unit.id]
    lent = (unit.id,) if unit else ()
    return replace(
        given,
        out=len(kept) + request.quantity,
        unit_ids=lent,
        unit_ids_out=numbered(kept) + lent,
        taken_from=facts.unit_holders.get(unit.id) if unit else None,
    )


def overdrawing(holding: Holding, facts: Facts, units: int) -> tuple[int | None, ...]:
    """Returns the entitlement of each unit. Those that none has room for go to the one that they overdraw, if any."""
    fitting = holding.charged_for(units, facts.now)
    overdrawn = next((balance.entitlement_id for balance in holding.open_at(facts.now) or holding.balances), None)
    return fitting + (overdrawn,) * (units - len(fitting))


def _take_back_anyway(item: Item, holding: Holding, facts: Facts, request: ScanRequest) -> ItemVerdict:
    """Ends the loan of whoever has the unit, or else as many of their own as fit. No stock comes out of nothing."""
    unit = find_unit(item, facts, request.unit)
    if ending := loans_to_end(holding, facts, unit, request.unit)[: request.quantity]:
        return end_loans(item, holding, facts, ending)
    taken = with_loans(ItemVerdict(item, Result.GRANTED, Note(Remark.NOTHING_BOOKED), change=-1), holding.loans)
    if unit and unit.id in facts.unit_holders:
        return replace(taken, note=_ALLOWED, unit_ids=(unit.id,), taken_from=facts.unit_holders[unit.id])
    return taken
