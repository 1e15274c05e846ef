"""The order of checks for every scan."""

from portal.engine.enums import Action, CheckpointType, Direction, Reason
from portal.engine.scans.checks import check_code
from portal.engine.scans.dispensers import decide_dispense, decide_return, decide_verify
from portal.engine.scans.facts import Bearer, Facts, ScanRequest
from portal.engine.scans.gates import decide_entry, decide_exit
from portal.engine.scans.overrides import override
from portal.engine.scans.verdicts import Note, Remark, Verdict, refuse

_OWN_ACTIONS = {
    CheckpointType.GATE: {Action.ACCESS_IN, Action.ACCESS_OUT},
    CheckpointType.DISPENSER: {Action.DISPENSE, Action.RETURN},
    CheckpointType.SCANNER: set(),
}


def allowed_actions(checkpoint_type: CheckpointType) -> set[Action]:
    return {Action.AUTO, Action.VERIFY} | _OWN_ACTIONS[checkpoint_type]


def decide_scan(facts: Facts, request: ScanRequest) -> Verdict:
    scan_type, bearer = _scan_type(facts, request), facts.bearer
    if facts.rules.festival_closed:
        return refuse(Reason.SCANNING_DISABLED, Note(Remark.FESTIVAL_CLOSED)).of_scan(scan_type)
    if not facts.rules.scanning_enabled:
        return refuse(Reason.SCANNING_DISABLED).of_scan(scan_type)
    if bearer is None:
        return refuse(Reason.NOT_IN_EVENT if facts.other_festival else Reason.UNKNOWN_CREDENTIAL).of_scan(scan_type)
    verdict = _decide_for(scan_type, facts, bearer, request)
    return override(verdict, facts, bearer, request) if request.override else verdict


def _decide_for(scan_type: Action, facts: Facts, bearer: Bearer, request: ScanRequest) -> Verdict:
    match scan_type:
        case Action.ACCESS_IN:
            return decide_entry(facts, bearer, request)
        case Action.ACCESS_OUT:
            return decide_exit(facts, bearer)
        case Action.DISPENSE:
            return decide_dispense(facts, bearer, request)
        case Action.RETURN:
            return decide_return(facts, bearer, request)
        case _:
            return decide_verify(facts, bearer, request)


def _scan_type(facts: Facts, request: ScanRequest) -> Action:
    rules = facts.rules
    if request.action is not Action.AUTO:
        return request.action
    if rules.checkpoint_type is not CheckpointType.GATE:
        return Action.DISPENSE if rules.checkpoint_type is CheckpointType.DISPENSER else Action.VERIFY
    leaving = rules.direction is Direction.OUT or (rules.direction is Direction.BOTH and _comes_from_inside(facts))
    return Action.ACCESS_OUT if leaving else Action.ACCESS_IN


def _comes_from_inside(facts: Facts) -> bool:
    """Where its owner is says nothing about whoever shows a dead code."""
    bearer, rules = facts.bearer, facts.rules
    if bearer is None or check_code(bearer, facts.now):
        return False
    return rules.zones.is_within(bearer.zone_id, rules.zone_id)
