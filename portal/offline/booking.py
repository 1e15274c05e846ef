"""Books one scan as a device decided it, and flags it where the server disagrees."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import Action, CheckpointType, ItemType, Reason, Result
from portal.engine.scans.facts import ScanRequest
from portal.engine.scans.verdicts import Refusal, refuse
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Transaction
from portal.offline import device_verdicts, late_scans
from portal.offline.models import Conflict, ConflictKind
from portal.offline.uploads import OfflineScan, Receipt, Status
from portal.scanning import recording, undoing
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import gather
from portal.scanning.messages import StoredNote, in_english, stored_note
from portal.scanning.models import NOT_UNDONE, Scan
from portal.scanning.recording import Origin
from portal.scanning.requests import request_of
from portal.scanning.scan_sessions import ScanSession

_USED_UP = (Reason.LIMIT_REACHED, Reason.ALREADY_COLLECTED, Reason.NOTHING_TO_RETURN)


def request_for(scan_session: ScanSession, row: OfflineScan) -> tuple[CheckpointSetup, ScanRequest]:
    """Rebuilds the request that a device decided.

    Lunch may have left the counter's list while the device was away, so the set-up is widened to what it gave.
    """
    setup, request = scan_session.setup, request_of(scan_session.setup, row)
    if not row.given or setup.rules.checkpoint_type is not CheckpointType.DISPENSER or row.result == "denied":
        return setup, request
    known = catalogue_of(scan_session.festival).items
    if any(each not in known or known[each].item_type is ItemType.ACCESS for each in row.given):
        raise invalid("given", _("This festival does not hand out one of these items."))
    if not setup.item_ids.issuperset(row.given):
        items = tuple(known[each] for each in sorted(set(row.given)))
        setup = replace(setup, rules=replace(setup.rules, items=items), item_ids=frozenset(row.given))
    action = Action.DISPENSE if request.action is Action.AUTO else request.action
    return setup, ScanRequest(action, frozenset(row.given), request.quantity)


def book(scan_session: ScanSession, row: OfflineScan, overruled: Scan | None = None) -> Receipt | None:
    """Books one offline scan, or returns None if its nonce is in the log already.

    `overruled` is the server's answer that never reached the device.
    """
    setup, request = request_for(scan_session, row)
    gathered = gather(scan_session.festival, setup, row.identifier, request, row.scanned_at)
    if scan_session.festival.closed_at and row.scanned_at <= scan_session.festival.closed_at:
        gathered.facts.rules = replace(setup.rules, festival_closed=False)
    facts, is_late = gathered.facts, late_scans.is_late(gathered)
    if is_late and gathered.holder and facts.bearer:
        is_entry = request.action is Action.ACCESS_IN or setup.rules.direction == "in"
        late_scans.turn_back(gathered, gathered.holder.person.id, facts.bearer, is_entry)
    decided = (
        device_verdicts.granted(facts, request, row.given)
        if row.result == "granted"
        else device_verdicts.refused(facts, request, row.reason)
    )
    objection = decided.objection or (refuse(Reason.NOT_ENTITLED) if setup is not scan_session.setup else None)
    is_flagged = overruled is not None or (objection is not None and row.undone_at is None)
    answer = recording.answer_for(setup, gathered, decided.verdict)
    origin = Origin(
        scan_session.operator, row.device_id, row.nonce, by_name=bool(row.person), offline=True, conflict=is_flagged
    )
    answer.scan_id = scan_id = recording.log_scan(scan_session.festival, setup, origin, gathered, answer)
    if scan_id is None:
        return None
    verdict = replace(decided.verdict, move=None) if is_late else decided.verdict
    recording.carry_out(scan_session.festival, setup, row, gathered, verdict, answer)
    if is_late and gathered.holder:
        undoing.retrace(scan_session.festival, gathered.holder.person.id)
    if overruled:
        kind = ConflictKind.ANSWERED_OTHERWISE
        return flag(
            scan_session, row, scan_id, kind, overruled.reason or kind, overruled.message, overruled.note, overruled.id
        )
    if objection and is_flagged:
        holder, at = gathered.holder, row.scanned_at
        other = _other_side(scan_session, objection, holder.person.id, decided.item_id, at, scan_id) if holder else None
        note = stored_note(objection.note, setup.calendar, at)
        return flag(
            scan_session, row, scan_id, ConflictKind.WOULD_REFUSE, objection.reason, in_english(note), note, other
        )
    return Receipt(nonce=row.nonce, status=Status.RECORDED, scan_id=scan_id)


def flag(
    scan_session: ScanSession,
    row: OfflineScan,
    scan_id: int,
    kind: ConflictKind,
    reason: str,
    message: str,
    note: StoredNote | None = None,
    other: int | None = None,
) -> Receipt:
    found = {"scan_id": scan_id, "other_scan_id": other, "kind": kind, "reason": str(reason), "message": message}
    db.session.add(Conflict(festival_id=scan_session.festival.id, note=note, **found))
    return Receipt(nonce=row.nonce, status=Status.CONFLICT, scan_id=scan_id, reason=str(reason))


def _other_side(
    scan_session: ScanSession, objection: Refusal, person_id: int, item_id: int | None, at: datetime, scan_id: int
) -> int | None:
    """The scan that this one clashes with: the nearest in time that did the same for the same person."""
    others = select(Scan.id, Scan.scanned_at).where(Scan.participant_id == person_id, Scan.id != scan_id, NOT_UNDONE)
    if objection.reason in (Reason.ALREADY_USED, Reason.ALREADY_INSIDE):
        others = others.filter_by(
            zone_id=scan_session.setup.rules.zone_id, scan_type=Action.ACCESS_IN, result=Result.GRANTED
        )
    elif objection.reason in _USED_UP:
        modifier = -1 if objection.reason is Reason.NOTHING_TO_RETURN else 1
        same = {"participant_id": person_id, "entitlement_item_id": item_id, "modifier": modifier}
        others = others.where(Scan.id.in_(select(Transaction.scan_id).filter_by(**same)))
    else:
        return None
    nearest = min(db.session.execute(others), key=lambda other: abs(other.scanned_at - at), default=None)
    return nearest.id if nearest else None
