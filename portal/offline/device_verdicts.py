"""What a device did, as a verdict that can be booked, beside what the server would have said. No database here."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from portal.engine.enums import Action, Colour, CredentialStatus, ItemType, Reason, Result
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.gates import admit, valid_pass
from portal.engine.scans.items import find_unit, numbered
from portal.engine.scans.overrides import overdrawing
from portal.engine.scans.verdicts import ItemVerdict, Note, Refusal, Remark, Verdict, refuse


class DeviceVerdict(NamedTuple):
    verdict: Verdict
    objection: Refusal | None = None
    item_id: int | None = None  # The one that the objection is about.


def granted(facts: Facts, request: ScanRequest, given: Collection[int] | None) -> DeviceVerdict:
    """Judges a scan that the device granted. `given` are the items that changed hands, if it said."""
    if given is not None and facts.rules.hand_outs:
        handed = tuple(item for item in facts.rules.hand_outs if item.id in given)
        facts = replace(facts, rules=replace(facts.rules, hand_outs=handed))
    own = decide_scan(facts, request)
    if own.scan_type is Action.ACCESS_IN and not own.reason and given is not None:
        judged = {each.item.id for each in own.items}
        if unheld := next((item for item in facts.rules.hand_outs if item.id not in judged), None):
            return DeviceVerdict(_all_the_same(facts, request, given), refuse(Reason.NOT_ENTITLED), unheld.id)
    missed = next((each for each in own.items if each.reason and each.item.id in (given or ())), None)
    if missed and missed.reason and not own.reason:
        return DeviceVerdict(_all_the_same(facts, request, given), Refusal(missed.reason, missed.note), missed.item.id)
    if own.reason is None:
        return DeviceVerdict(own)
    item_id = next((each.item.id for each in own.items if each.reason is own.reason), None)
    return DeviceVerdict(_all_the_same(facts, request, given), Refusal(own.reason, own.note), item_id)


def refused(facts: Facts, request: ScanRequest, reason: Reason | None) -> DeviceVerdict:
    """Judges a scan that the device refused. Nothing changed hands, so there is nothing to object to."""
    own = decide_scan(facts, request)
    if own.reason and reason in (None, own.reason):
        return DeviceVerdict(own)
    return DeviceVerdict(refuse(reason or Reason.NOT_ENTITLED, Note(Remark.REFUSED_OFFLINE)).of_scan(own.scan_type))


def _all_the_same(facts: Facts, request: ScanRequest, given: Collection[int] | None) -> Verdict:
    bearer = facts.bearer and replace(
        facts.bearer, credential_status=CredentialStatus.ACTIVE, expires_at=None, blocked=False
    )
    facts = replace(facts, bearer=bearer, rules=replace(facts.rules, scanning_enabled=True, festival_closed=False))
    lenient = decide_scan(facts, request)
    verdict = replace(lenient, colour=Colour.YELLOW, note=Note(Remark.GRANTED_OFFLINE), reason=None)
    if bearer is None:
        return verdict
    if lenient.scan_type is Action.ACCESS_IN:
        passes = valid_pass(facts, bearer)
        admitted = admit(facts, bearer, passes, verdict.note)
        if given is None:
            return admitted
        fitting = {each.item.id: each for each in admitted.items if not each.reason}
        handed = (fitting.get(item.id) or _booked(item, bearer, facts, 1, 1) for item in facts.rules.hand_outs)
        return replace(admitted, items=(*passes, *handed))
    if lenient.scan_type in (Action.DISPENSE, Action.RETURN):
        done = _likeliest(lenient, facts, request) if given is None else given
        change = 1 if lenient.scan_type is Action.DISPENSE else -1
        items = (
            _booked(each.item, bearer, facts, change, request.quantity, request.unit)
            if each.reason and each.item.id in done
            else each
            for each in lenient.items
        )
        return replace(verdict, items=tuple(items))
    return verdict


def _likeliest(verdict: Verdict, facts: Facts, request: ScanRequest) -> list[int]:
    """The items that came nearest to being given: lunch that was had already, not a dinner that opens later."""
    ids = [
        each.item.id
        for each in verdict.items
        if each.reason is verdict.reason
        and (
            request.action is not Action.AUTO
            or (facts.rules.auto_dispense and each.item.item_type is not ItemType.RETURNABLE)
        )
    ]
    return ids[:1] if verdict.reason in (Reason.NOT_ENTITLED, Reason.NOTHING_TO_RETURN) else ids


def _booked(
    item: Item, bearer: Bearer, facts: Facts, change: int, units: int, number: str | None = None
) -> ItemVerdict:
    """Books what changed hands, whatever is left. Nobody else's loan ends: which came first is for an organiser."""
    holding, unit = bearer.holding(item), find_unit(item, facts, number)
    charged = overdrawing(holding, facts, units)
    unit_ids: tuple[int | None, ...] = (unit.id,) if unit else ()
    if change < 0:
        ending = sorted(holding.loans, key=lambda loan: loan.unit_id is not None)[:units]
        charged = (*(loan.entitlement_id for loan in ending), *charged[len(ending) :])
        unit_ids = unit_ids or (tuple(loan.unit_id for loan in ending) if numbered(ending) else ())
    out = max(0, len(holding.loans) + change * units) if item.item_type is ItemType.RETURNABLE else 0
    remaining = 0 if change > 0 else None
    note = Note(Remark.GRANTED_OFFLINE)
    return ItemVerdict(item, Result.GRANTED, note, None, remaining, out, False, change, charged, unit_ids)
