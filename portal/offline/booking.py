"""Books one scan as a device decided it, and flags it where the server disagrees."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.scans.facts import Ask
from portal.engine.scans.verdicts import Refusal, refuse
from portal.engine.words import Action, CheckpointType, ItemType, Reason, Result
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Transaction
from portal.offline import deeds, late
from portal.offline.models import Conflict, ConflictKind
from portal.offline.uploads import OfflineScan, Receipt, Status
from portal.scanning import recording, undoing
from portal.scanning.gathering import gather
from portal.scanning.messages import say
from portal.scanning.models import NOT_UNDONE, Scan
from portal.scanning.requests import ask_of
from portal.scanning.seats import Seat
from portal.scanning.stations import Station

_USED_UP = (Reason.LIMIT_REACHED, Reason.ALREADY_COLLECTED, Reason.NOTHING_TO_RETURN)


def ask_for(seat: Seat, row: OfflineScan) -> tuple[Station, Ask]:
    """Lunch may have left the counter's list while the device was away, so the station is widened to what it gave."""
    station, ask = seat.station, ask_of(seat.station, row)
    if not row.given or station.post.checkpoint_type is not CheckpointType.DISPENSER or row.result == "denied":
        return station, ask
    known = catalogue_of(seat.festival).items
    if any(each not in known or known[each].item_type is ItemType.ACCESS for each in row.given):
        raise invalid("given", _("This festival does not hand out one of these items."))
    if not station.item_ids.issuperset(row.given):
        items = tuple(known[each] for each in sorted(set(row.given)))
        station = replace(station, post=replace(station.post, items=items), item_ids=frozenset(row.given))
    action = Action.DISPENSE if ask.action is Action.AUTO else ask.action
    return station, Ask(action, frozenset(row.given), ask.quantity)


def book(seat: Seat, row: OfflineScan, overruled: Scan | None = None) -> Receipt | None:
    """`overruled` is the server's answer that never reached the device. None if the nonce is in the log already."""
    station, ask = ask_for(seat, row)
    gathered = gather(seat.festival, station, row.identifier, ask, row.scanned_at)
    if seat.festival.closed_at and row.scanned_at <= seat.festival.closed_at:
        gathered.facts.post = replace(station.post, festival_closed=False)
    facts, is_late = gathered.facts, late.is_late(gathered)
    if is_late and facts.bearer:
        late.turn_back(gathered, facts.bearer, ask.action is Action.ACCESS_IN or station.post.direction == "in")
    deed = deeds.granted(facts, ask, row.given) if row.result == "granted" else deeds.refused(facts, ask, row.reason)
    objection = deed.objection or (refuse(Reason.NOT_ENTITLED) if station is not seat.station else None)
    is_flagged = overruled is not None or (objection is not None and row.undone_at is None)
    answer = recording.answer_for(station, gathered, deed.verdict)
    origin = seat.operator._asdict() | {"by_name": bool(row.person), "device_id": row.device_id, "nonce": row.nonce}
    origin |= {"offline": True, "conflict": is_flagged}
    answer.scan_id = scan_id = recording.log_scan(seat.festival, station, origin, gathered, answer)
    if scan_id is None:
        return None
    verdict = replace(deed.verdict, move=None) if is_late else deed.verdict
    recording.carry_out(seat.festival, station, row, gathered, verdict, answer)
    if is_late:
        undoing.retrace(seat.festival, gathered.holder.id)
    if overruled:
        kind = ConflictKind.ANSWERED_OTHERWISE
        return flag(seat, row, scan_id, kind, overruled.reason or kind, overruled.message, overruled.id)
    if objection and is_flagged:
        other = gathered.holder and _other_side(
            seat, objection, gathered.holder.id, deed.item_id, row.scanned_at, scan_id
        )
        message = say(objection.note, station.calendar, row.scanned_at)
        return flag(seat, row, scan_id, ConflictKind.WOULD_REFUSE, objection.reason, message, other)
    return Receipt(nonce=row.nonce, status=Status.RECORDED, scan_id=scan_id)


def flag(
    seat: Seat, row: OfflineScan, scan_id: int, kind: ConflictKind, reason: str, message: str, other: int | None = None
) -> Receipt:
    found = {"scan_id": scan_id, "other_scan_id": other, "kind": kind, "reason": str(reason), "message": message}
    db.session.add(Conflict(festival_id=seat.festival.id, **found))
    return Receipt(nonce=row.nonce, status=Status.CONFLICT, scan_id=scan_id, reason=str(reason))


def _other_side(
    seat: Seat, objection: Refusal, person_id: int, item_id: int | None, at: datetime, scan_id: int
) -> int | None:
    """The scan that this one clashes with: the nearest in time that did the same for the same person."""
    others = select(Scan.id, Scan.scanned_at).where(Scan.participant_id == person_id, Scan.id != scan_id, NOT_UNDONE)
    if objection.reason in (Reason.ALREADY_USED, Reason.ALREADY_INSIDE):
        others = others.filter_by(zone_id=seat.station.post.zone_id, scan_type=Action.ACCESS_IN, result=Result.GRANTED)
    elif objection.reason in _USED_UP:
        modifier = -1 if objection.reason is Reason.NOTHING_TO_RETURN else 1
        same = {"participant_id": person_id, "entitlement_item_id": item_id, "modifier": modifier}
        others = others.where(Scan.id.in_(select(Transaction.scan_id).filter_by(**same)))
    else:
        return None
    nearest = min(db.session.execute(others), key=lambda other: abs(other.scanned_at - at), default=None)
    return nearest.id if nearest else None
