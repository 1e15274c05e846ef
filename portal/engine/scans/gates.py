"""In and out at a gate."""

from portal.engine.enums import Action, Colour, Reason, Reentry, Result
from portal.engine.scans.checks import check_held, check_standing
from portal.engine.scans.facts import Bearer, Facts, Item, ScanRequest
from portal.engine.scans.verdicts import ItemVerdict, Move, Note, Refusal, Remark, Verdict, nearest_miss, refuse
from portal.engine.zones import Zone

NEARLY_FULL_PERCENT = 90


def decide_exit(facts: Facts, bearer: Bearer) -> Verdict:
    rules = facts.rules
    zone = next(iter(rules.zones.path(rules.zone_id)), None)
    move = Move(zone.parent_id) if zone and rules.zones.is_within(bearer.zone_id, zone.id) else None
    if trouble := check_standing(bearer, facts.now):
        return Verdict(Action.ACCESS_OUT, Colour.YELLOW, trouble.note, move=move)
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
    if refusal := _check_reentry(facts, bearer) or _check_room(facts, joined):
        return refusal.of_scan(Action.ACCESS_IN, (refusal.of_item(valid.item, None),))
    zone = next(iter(facts.rules.zones.path(facts.rules.zone_id)), None)
    warning = _nearly_full(facts, joined)
    return Verdict(
        Action.ACCESS_IN,
        Colour.YELLOW if warning else Colour.GREEN,
        warning or Note(Remark.ENTERED, text=zone.name if zone else None),
        items=(valid,),
        move=Move(zone.id) if zone else None,
    )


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


def _nearly_full(facts: Facts, joined: list[Zone]) -> Note | None:
    for zone in joined:
        people = facts.occupancy.get(zone.id, 0) + 1
        if zone.capacity is not None and people * 100 >= zone.capacity * NEARLY_FULL_PERCENT:
            return Note(Remark.NEARLY_FULL, people, zone.capacity, text=zone.name)
    return None
