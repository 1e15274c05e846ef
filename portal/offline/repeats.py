"""A nonce that the log has already: a repeat, an answer that was lost on its way, or an undo that follows its scan."""

from datetime import datetime

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.engine.enums import Action, ItemType, Result
from portal.festivals.models import Festival
from portal.offline import booking
from portal.offline.as_decided import items_ever_of
from portal.offline.booking import Flag, WaitingScan
from portal.offline.late_scans import Journeys
from portal.offline.models import Conflict, ConflictKind
from portal.offline.uploads import OfflineScan, Receipt, Status
from portal.scanning import log, undoing
from portal.scanning.models import Scan
from portal.scanning.requests import Operator
from portal.scanning.scan_sessions import ScanSession

_HARMLESS = ("already_undone", "nothing_to_undo")


def settle(scan_session: ScanSession, scan: WaitingScan, stored: Scan, journeys: Journeys) -> Receipt:
    row = scan.row
    if stored.offline or stored.checkpoint_id != scan_session.setup.id or _agrees(scan_session.festival, row, stored):
        return Receipt(nonce=row.nonce, status=Status.DUPLICATE, scan_id=stored.id)
    # The log cannot change, so what the device did goes in beside the server's answer, which is taken back.
    beside = row.model_copy(update={"nonce": f"{row.nonce}/device"})
    if recorded := log.find_by_nonce(scan_session.festival, beside.nonce):
        return Receipt(nonce=row.nonce, status=Status.DUPLICATE, scan_id=recorded.id)
    _take_back(scan_session, row, stored, _("The device never got this answer."), stored.scanned_at, is_overruled=True)
    journeys.forget()
    receipt = booking.book(scan_session, scan._replace(row=beside), journeys, overruled=stored)
    return (receipt or Receipt(nonce=None, status=Status.DUPLICATE)).model_copy(update={"nonce": row.nonce})


def undo(scan_session: ScanSession, row: OfflineScan, receipt: Receipt) -> Receipt:
    if row.undone_at is None or receipt.scan_id is None:
        return receipt
    scan = log.get_scan(scan_session.festival, receipt.scan_id)
    if scan.checkpoint_id != scan_session.setup.id:
        return receipt
    return _take_back(scan_session, row, scan, None, max(row.undone_at, scan.scanned_at)) or receipt


def _agrees(festival: Festival, row: OfflineScan, stored: Scan) -> bool:
    if row.result != stored.result:
        return False
    if stored.result is Result.DENIED:
        return True
    given = {item["entitlement_item_id"] for item in stored.items if item["result"] == Result.GRANTED}
    # Which pass opened a gate makes no difference. What it handed out does.
    passes = {item.id for item in items_ever_of(festival).values() if item.item_type is ItemType.ACCESS}
    same_items = row.given is None or stored.scan_type is Action.VERIFY or set(row.given) - passes == given - passes
    return same_items and row.action in (Action.AUTO, stored.scan_type)


def _take_back(
    scan_session: ScanSession,
    row: OfflineScan,
    scan: Scan,
    reason: str | None,
    at: datetime,
    is_overruled: bool = False,
) -> Receipt | None:
    """In the name of whoever made the scan, as the phone may have been paired anew. Returns a conflict if it fails."""
    operator = Operator(scan.user_id, scan.paired_device_id, scan.by_link)
    try:
        undoing.undo(
            scan_session.festival, scan, undoing.UndoFields(reason=reason), operator, at, is_organiser=is_overruled
        )
    except Problem as problem:
        flagged = select(Conflict.id).filter_by(scan_id=scan.id, kind=ConflictKind.NOT_UNDONE)
        if problem.code not in _HARMLESS and not db.session.scalar(flagged):
            return booking.flag(
                scan_session, row, scan.id, Flag(ConflictKind.NOT_UNDONE, problem.code, problem.message)
            )
    return None
