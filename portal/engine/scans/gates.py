"""In and out at a gate."""

from typing import NamedTuple

from portal.engine.enums import Action, Colour, CredentialStatus, Reason, Reentry, Result
from portal.engine.scans.checks import check_held, check_standing
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.items import give
from portal.engine.scans.requirements import check_requirements
from portal.engine.scans.verdicts import ItemVerdict, Move, Note, Refusal, Remark, Verdict, nearest_miss, refuse
from portal.engine.zones import Zone

NEARLY_FULL_PERCENT = 90


class Headcount(NamedTuple):
    zone: str
    people: int
    capacity: int | None


def decide_exit(facts: Facts, bearer: Bearer) -> Verdict:
    zone = _zone_of(facts)
    moves_nobody = bearer.credential_status in (CredentialStatus.LOST, CredentialStatus.REVOKED)
    leaves = zone and not moves_nobody and facts.rules.zones.is_within(bearer.zone_id, zone.id)
    move = Move(zone.parent_id) if zone and leaves else None
    if trouble := check_standing(bearer, facts.now):
        return Verdict(Action.ACCESS_OUT, Colour.YELLOW, trouble.note, move=move, moves_nobody=moves_nobody)
    return Verdict(Action.ACCESS_OUT, Colour.GREEN, Note(Remark.LEFT, text=zone.name if zone else None), move=move)


def decide_entry(facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    if refusal := check_standing(bearer, facts.now):
        return refusal.of_scan(Action.ACCESS_IN)
    held = [item for item in facts.rules.items if request.covers(item) and item.id in bearer.holdings]
    passes = tuple(_judge_pass(item, facts, bearer) for item in held)
    valid = next((verdict for verdict in passes if not verdict.reason), None)
    if valid is None:
        return nearest_miss(passes).of_scan(Action.ACCESS_IN, passes)
    joined = _zones_joined(facts, bearer)
    if refusal := check_requirements(facts, bearer) or _check_reentry(facts, bearer) or _check_room(facts, joined):
        return refusal.of_scan(Action.ACCESS_IN, (refusal.of_item(valid.item, None),))
    return admit(facts, bearer, (valid,), _how_full(facts, joined))


def admit(facts: Facts, bearer: Bearer, passes: tuple[ItemVerdict, ...], warning: Note | None) -> Verdict:
    """Lets someone in, with what the gate hands out."""
    zone, handed = _zone_of(facts), _hand_out(facts, bearer)
    warning = warning or next(filter(None, map(_warning_about, handed)), None)
    return Verdict(
        Action.ACCESS_IN,
        Colour.YELLOW if warning else Colour.GREEN,
        warning or Note(Remark.ENTERED, text=zone.name if zone else None),
        items=passes + handed,
        move=Move(zone.id) if zone else None,
    )


def valid_pass(facts: Facts, bearer: Bearer) -> tuple[ItemVerdict, ...]:
    """Returns the pass that opens the gate for them now, if they have one."""
    held = (_judge_pass(item, facts, bearer) for item in facts.rules.items if item.id in bearer.holdings)
    return tuple(verdict for verdict in held if not verdict.reason)[:1]


def headcount_after(facts: Facts, verdict: Verdict | None) -> Headcount | None:
    """Returns how many are in the gate's zone after a scan, if the gate is to show that."""
    if not facts.rules.show_count or facts.bearer is None or (zone := _zone_of(facts)) is None:
        return None
    people, is_within = facts.occupancy.get(zone.id, 0), facts.rules.zones.is_within
    if verdict and verdict.move:
        people += is_within(verdict.move.to_zone_id, zone.id) - is_within(facts.bearer.zone_id, zone.id)
    return Headcount(zone.name, max(0, people), zone.capacity)


def _zone_of(facts: Facts) -> Zone | None:
    return facts.rules.zones.zones.get(facts.rules.zone_id or 0)


def _hand_out(facts: Facts, bearer: Bearer) -> tuple[ItemVerdict, ...]:
    holdings = ((item, bearer.holding(item)) for item in facts.rules.hand_outs)
    return tuple(give(item, holding, facts, 1) for item, holding in holdings if holding.balances)


def _warning_about(handed: ItemVerdict) -> Note | None:
    """That they had their wristband yesterday is no news at a gate. That there is none for them is."""
    if handed.reason is Reason.OUT_OF_STOCK:
        return handed.note._replace(item=handed.item.name)
    return handed.note if handed.caveat else None


def _judge_pass(item: Item, facts: Facts, bearer: Bearer) -> ItemVerdict:
    holding = bearer.holding(item)
    if refusal := check_held(holding, facts):
        return refusal.of_item(item, None)
    return ItemVerdict(item, Result.GRANTED, Note(Remark.VALID), charged=holding.charged_for(1, facts.now))


def _zones_joined(facts: Facts, bearer: Bearer) -> list[Zone]:
    """The zones whose occupancy this entry adds to."""
    inside = facts.rules.zones.path(bearer.zone_id)
    return [zone for zone in facts.rules.zones.path(facts.rules.zone_id) if zone not in inside]


def _check_reentry(facts: Facts, bearer: Bearer) -> Refusal | None:
    rules, entry = facts.rules, bearer.last_entry
    if rules.reentry is Reentry.ONCE and entry:
        reason = Reason.ALREADY_USED
    elif rules.reentry is Reentry.AFTER_EXIT and rules.zones.is_within(bearer.zone_id, rules.zone_id):
        reason = Reason.ALREADY_INSIDE
    else:
        return None
    return refuse(reason, Note(reason, at=entry.at, text=entry.place) if entry else None)


def _check_room(facts: Facts, joined: list[Zone]) -> Refusal | None:
    for zone in joined:
        people = facts.occupancy.get(zone.id, 0)
        if zone.capacity is not None and people >= zone.capacity:
            return refuse(Reason.ZONE_FULL, Note(Reason.ZONE_FULL, people, zone.capacity, text=zone.name))
    return None


def _how_full(facts: Facts, joined: list[Zone]) -> Note | None:
    """A zone that this entry fills comes before one that is nearly full."""
    notes = [
        Note(Remark.NOW_FULL if people >= zone.capacity else Remark.NEARLY_FULL, people, zone.capacity, text=zone.name)
        for zone in joined
        if zone.capacity is not None
        and (people := facts.occupancy.get(zone.id, 0) + 1) * 100 >= zone.capacity * NEARLY_FULL_PERCENT
    ]
    return min(notes, key=lambda note: note.code is not Remark.NOW_FULL, default=None)
