"""What a device did, as a verdict that can be booked, beside what the server would have said. No database here."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from portal.engine.enums import Action, Colour, CredentialStatus, ItemType, Reason, Result
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.verdicts import ItemVerdict, Move, Note, Refusal, Remark, Verdict, refuse


class DeviceVerdict(NamedTuple):
    verdict: Verdict
    objection: Refusal | None = None
    item_id: int | None = None  # The one that the objection is about.


def granted(facts: Facts, request: ScanRequest, given: Collection[int] | None) -> DeviceVerdict:
    """Judges a scan that the device granted. `given` are the items that changed hands, if it said."""
    own = decide_scan(facts, request)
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
    if lenient.scan_type is Action.ACCESS_IN and lenient.reason:
        passes = [each.item for each in lenient.items if bearer.holding(each.item).open_at(facts.now)][:1]
        move = Move(facts.rules.zone_id) if facts.rules.zone_id else None
        return replace(verdict, items=tuple(_booked(item, bearer, facts, 0, 1) for item in passes), move=move)
    if lenient.scan_type in (Action.DISPENSE, Action.RETURN):
        done = _likeliest(lenient, facts, request) if given is None else given
        change = 1 if lenient.scan_type is Action.DISPENSE else -1
        items = (
            _booked(each.item, bearer, facts, change, request.quantity)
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


def _booked(item: Item, bearer: Bearer, facts: Facts, change: int, units: int) -> ItemVerdict:
    """Units that no allowance has room for are charged to the one that they overdraw, if there is one."""
    holding = bearer.holding(item)
    fitting: tuple[int | None, ...] = holding.charged_for(units, facts.now)
    if change < 0:
        fitting = tuple(loan.entitlement_id for loan in holding.loans[:units])
    overdrawn = next((balance.entitlement_id for balance in holding.open_at(facts.now) or holding.balances), None)
    charged = fitting + (overdrawn,) * (units - len(fitting))
    out = max(0, len(holding.loans) + change * units) if item.item_type is ItemType.RETURNABLE else 0
    remaining = 0 if change > 0 else None
    return ItemVerdict(item, Result.GRANTED, Note(Remark.GRANTED_OFFLINE), None, remaining, out, False, change, charged)
