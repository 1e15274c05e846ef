"""Books one scan as a device decided it, and flags it where the server disagrees."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import N_
from portal.engine.enums import Action, CredentialStatus, Direction, Reason, Result
from portal.engine.scans.facts import ScanRequest
from portal.engine.scans.verdicts import Refusal, Verdict, refuse
from portal.engine.zones import Passage
from portal.entitlements.models import Transaction
from portal.offline import as_decided, device_verdicts, late_scans
from portal.offline.as_decided import AsDecided
from portal.offline.device_verdicts import DeviceVerdict
from portal.offline.holders import Holder
from portal.offline.late_scans import Journeys
from portal.offline.models import Conflict, ConflictKind
from portal.offline.uploads import OfflineOverride, OfflineScan, Receipt, Status
from portal.participants import merged
from portal.scanning import log, overriding, recording
from portal.scanning.gathering import GatheredFacts, gather
from portal.scanning.messages import StoredNote, in_english, stored_note
from portal.scanning.models import NOT_UNDONE, Scan
from portal.scanning.recording import Origin
from portal.scanning.scan_sessions import ScanSession
from portal.zones import presence

_USED_UP = (Reason.LIMIT_REACHED, Reason.ALREADY_COLLECTED, Reason.NOTHING_TO_RETURN)
_NO_SUPERVISOR = N_("It was overridden by someone who is not a supervisor")


class WaitingScan(NamedTuple):
    """A device's row, with what it meant when it was made."""

    row: OfflineScan
    decided: AsDecided
    holder: Holder | None


class Flag(NamedTuple):
    """What a conflict says."""

    kind: ConflictKind
    reason: str
    message: str
    note: StoredNote | None = None
    other_scan_id: int | None = None


class _Authority(NamedTuple):
    """Who allowed an override. With neither, nobody who may."""

    user_id: int | None = None
    supervisor_id: int | None = None


def book(
    scan_session: ScanSession, scan: WaitingScan, journeys: Journeys, overruled: Scan | None = None
) -> Receipt | None:
    """Books one offline scan, or returns None if its nonce is in the log already.

    `overruled` is the server's answer that never reached the device.
    """
    festival, row, setup, holder = scan_session.festival, scan.row, scan.decided.setup, scan.holder
    override = row.override if row.result == "granted" else None
    authority = _authority_for(scan_session, scan, override) if override else _Authority()
    request = replace(scan.decided.request, override=any(authority))
    gathered, is_late = _gather_as_it_was(scan_session, scan, request, journeys)
    judged = (
        device_verdicts.granted(gathered.facts, request, row.given)
        if row.result == "granted"
        else device_verdicts.refused(gathered.facts, request, row.reason)
    )
    why = _why_flagged(scan_session, scan, judged, overruled, lacks_authority=bool(override) and not any(authority))
    answer = recording.answer_for(setup, gathered, judged.verdict)
    origin = Origin(scan_session.operator, row.device_id, row.nonce, bool(row.person), offline=True, conflict=bool(why))
    answer.scan_id = scan_id = recording.log_scan(festival, setup, origin, gathered, answer, request)
    if scan_id is None:
        return None
    is_counted = holder is not None and holder.deleted_at is None  # Someone deleted is in no zone.
    verdict = judged.verdict if is_counted and not is_late else replace(judged.verdict, move=None)
    recording.carry_out(festival, setup, row, gathered, verdict, answer)
    if holder and is_counted and (passage := _passage_of(gathered, verdict)):
        journeys.add(holder.participant_id, passage)
        if is_late and (place := journeys.place_of(holder.participant_id)) != gathered.place:
            presence.move(holder.participant_id, gathered.place, place)
    if override:
        refused = log.find_by_nonce(festival, override.nonce) if override.nonce else None
        is_its_refusal = refused and refused.checkpoint_id == setup.id and refused.result is Result.DENIED
        overriding.note(
            festival, scan_id, refused.id if refused and is_its_refusal else None, override.reason, *authority
        )
    if why:
        return flag(scan_session, row, scan_id, why)
    return Receipt(nonce=row.nonce, status=Status.RECORDED, scan_id=scan_id)


def flag(scan_session: ScanSession, row: OfflineScan, scan_id: int, why: Flag) -> Receipt:
    found = why._replace(reason=str(why.reason))._asdict()
    db.session.add(Conflict(festival_id=scan_session.festival.id, scan_id=scan_id, **found))
    return Receipt(nonce=row.nonce, status=Status.CONFLICT, scan_id=scan_id, reason=str(why.reason))


def _authority_for(scan_session: ScanSession, scan: WaitingScan, override: OfflineOverride) -> _Authority:
    if not override.supervisor:
        return _Authority(user_id=scan_session.operator.user_id if scan_session.may_override else None)
    found = overriding.find_supervisor(
        scan_session.festival, scan_session.setup, override.supervisor, scan.row.scanned_at
    )
    is_their_own = scan.holder is not None and scan.holder.participant_id == found
    return _Authority(supervisor_id=None if is_their_own else found)


def _gather_as_it_was(
    scan_session: ScanSession, scan: WaitingScan, request: ScanRequest, journeys: Journeys
) -> tuple[GatheredFacts, bool]:
    """Returns the facts, and whether newer scans of the person are in the log already."""
    festival, setup, holder, at = scan_session.festival, scan.decided.setup, scan.holder, scan.row.scanned_at
    code, credential_id = ("", holder.credential_id) if holder else (scan.row.identifier, None)
    gathered = gather(festival, setup, code, request, at, credential_id=credential_id, erased_too=True)
    if festival.closed_at and at <= festival.closed_at:
        gathered.facts.rules = replace(setup.rules, festival_closed=False)
    bearer, is_late = gathered.facts.bearer, late_scans.is_late(gathered)
    if bearer is None or holder is None:
        return gathered, False
    one_way = setup.rules.direction if request.action is Action.AUTO else None
    # A badge that was lost only afterwards was its owner's when it left, so they are counted out.
    if (request.action is Action.ACCESS_OUT or one_way is Direction.OUT) and at < holder.changed_at:
        bearer.credential_status = CredentialStatus.ACTIVE
    if is_late:
        is_entry = request.action is Action.ACCESS_IN or one_way is Direction.IN
        journeys.turn_back(gathered, holder.participant_id, bearer, is_entry)
    return gathered, is_late


def _passage_of(gathered: GatheredFacts, verdict: Verdict) -> Passage | None:
    zone_id = gathered.facts.rules.zone_id
    is_through = verdict.scan_type in (Action.ACCESS_IN, Action.ACCESS_OUT) and not verdict.reason
    if zone_id is None or not is_through or verdict.moves_nobody:
        return None
    return Passage(gathered.facts.now, gathered.day, zone_id, verdict.scan_type is Action.ACCESS_IN)


def _why_flagged(
    scan_session: ScanSession, scan: WaitingScan, judged: DeviceVerdict, overruled: Scan | None, lacks_authority: bool
) -> Flag | None:
    row, (setup, _request, change, gave_unlisted), holder = scan
    if overruled:
        kind = ConflictKind.ANSWERED_OTHERWISE
        return Flag(kind, overruled.reason or kind, overruled.message, overruled.note, overruled.id)
    if row.undone_at or row.result == "denied":
        return None
    if lacks_authority:
        return Flag(ConflictKind.NO_SUPERVISOR, "not_a_supervisor", _NO_SUPERVISOR)
    objection = judged.objection or (refuse(Reason.NOT_ENTITLED) if gave_unlisted else None)
    # That nobody holds a deleted item is no news. That the meal was had twice is, wherever it was served.
    if change and (objection is None or objection.reason is Reason.NOT_ENTITLED):
        return Flag(ConflictKind.SET_UP_CHANGED, change, as_decided.WORDS[change])
    if objection is None:
        return None
    note, at = stored_note(objection.note, setup.calendar, row.scanned_at), row.scanned_at
    other = _other_side(objection, holder.participant_id, setup.rules.zone_id, judged.item_id, at) if holder else None
    return Flag(ConflictKind.WOULD_REFUSE, objection.reason, in_english(note), note, other)


def _other_side(
    objection: Refusal, person_id: int, zone_id: int | None, item_id: int | None, at: datetime
) -> int | None:
    """The scan that this one clashes with: the nearest in time that did the same for the same person."""
    others = select(Scan.id, Scan.scanned_at).where(Scan.participant_id.in_(merged.ids_with(person_id)), NOT_UNDONE)
    if objection.reason in (Reason.ALREADY_USED, Reason.ALREADY_INSIDE):
        others = others.filter_by(zone_id=zone_id, scan_type=Action.ACCESS_IN, result=Result.GRANTED)
    elif objection.reason in _USED_UP:
        modifier = -1 if objection.reason is Reason.NOTHING_TO_RETURN else 1
        same = {"participant_id": person_id, "entitlement_item_id": item_id, "modifier": modifier}
        others = others.where(Scan.id.in_(select(Transaction.scan_id).filter_by(**same)))
    else:
        return None
    before = others.where(Scan.scanned_at <= at).order_by(Scan.scanned_at.desc())
    after = others.where(Scan.scanned_at > at).order_by(Scan.scanned_at)
    nearby = [other for side in (before, after) for other in db.session.execute(side.limit(1))]
    nearest = min(nearby, key=lambda other: abs(other.scanned_at - at), default=None)
    return nearest.id if nearest else None
