"""Takes in the scans that a device made offline, and acknowledges each by its nonce."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import select

from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import begin_writing, lock
from portal.core.fields import MAX_NAME
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid, too_large
from portal.core.validation import validate
from portal.entitlements.models import Item
from portal.offline import as_decided, booking, holders, repeats
from portal.offline.as_decided import AsDecided
from portal.offline.booking import WaitingScan
from portal.offline.late_scans import Journeys
from portal.offline.uploads import MAX_SCANS, OfflineScan, Receipt, Receipts, Status, SyncFields
from portal.participants.models import Participant
from portal.scanning import log
from portal.scanning.models import Scan
from portal.scanning.scan_sessions import ScanSession
from portal.zones.models import Zone

_TOLERATED = timedelta(seconds=30)
_LONGEST_AWAY = timedelta(days=800)
_AT_A_TIME = 25  # Every gate waits for these. A repeat is harmless, so an upload need not be one transaction.


def sync(scan_session: ScanSession, fields: SyncFields, now: datetime) -> Receipts:
    if len(fields.scans) > MAX_SCANS:
        raise too_large("scans", _("Send at most %(limit)s scans at a time.", limit=MAX_SCANS))
    clock_error = now - (fields.sent_at or now)
    paired = scan_session.operator.paired_device_id
    receipts: dict[int, Receipt] = {}
    rows: dict[int, tuple[OfflineScan, AsDecided]] = {}
    for place, sent in enumerate(fields.scans):
        try:
            rows[place] = row, _decided = _read(scan_session, sent, clock_error, now)
            row.device_id = f"paired-{paired}" if paired else row.device_id or fields.device_id
        except Problem as problem:
            why = "; ".join(f"{field}: {messages[0]}" for field, messages in problem.errors.items()) or problem.message
            receipts[place] = Receipt(nonce=_nonce_of(sent), status=Status.REJECTED, reason=why)
    for places in batches(sorted(rows, key=lambda place: rows[place][0].scanned_at), _AT_A_TIME):
        with work.unit_of_work():
            receipts.update(zip(places, _take_in(scan_session, [rows[place] for place in places]), strict=True))
    for place in rows:  # As it was sent, before any tidying, so that the device recognises it.
        receipts[place].nonce = _nonce_of(fields.scans[place])
    return Receipts(results=[receipts[place] for place in sorted(receipts)])


def _read(scan_session: ScanSession, sent: Any, clock_error: timedelta, now: datetime) -> tuple[OfflineScan, AsDecided]:
    row = validate(OfflineScan, sent)
    decided = as_decided.rebuild(scan_session, row)
    correction = _correction(row, clock_error, now)
    row.scanned_at = min(row.scanned_at + correction, now + _TOLERATED)
    row.undone_at = row.undone_at and min(row.undone_at + correction, now + _TOLERATED)
    if row.scanned_at < now - _LONGEST_AWAY:
        raise invalid("scanned_at", _("This is years ago. Check the device's clock."))
    if row.person:
        holders.get_named(scan_session, row.person)
    return row, decided


def _correction(row: OfflineScan, error_now: timedelta, now: datetime) -> timedelta:
    """The error that the device knew of, unless that puts the scan in the future: then its clock had been set since."""
    error = error_now if row.clock_error_ms is None else timedelta(milliseconds=row.clock_error_ms)
    if not -_TOLERATED <= now - row.scanned_at - error <= _LONGEST_AWAY:
        error = error_now
    return error if abs(error) > _TOLERATED else timedelta()


def _take_in(scan_session: ScanSession, read: Sequence[tuple[OfflineScan, AsDecided]]) -> list[Receipt]:
    scans = _lock(scan_session, read)
    nonces = select(Scan.nonce).where(
        Scan.festival_id == scan_session.festival.id, Scan.nonce.in_(scan.row.nonce for scan in scans)
    )
    seen, receipts = set(db.session.scalars(nonces)), []
    journeys = Journeys(scan_session.setup.rules.zones)
    for scan in scans:
        row = scan.row
        if scan.holder and scan.holder.erased_at:
            _leave_out_free_text(row)
        receipt = None if row.nonce in seen else booking.book(scan_session, scan, journeys)
        if receipt is None:
            stored = log.find_by_nonce(scan_session.festival, row.nonce)
            assert stored is not None
            receipt = repeats.settle(scan_session, scan, stored, journeys)
        receipts.append(repeats.undo(scan_session, row, receipt))
        if row.undone_at:
            journeys.forget()
    return receipts


def _lock(scan_session: ScanSession, read: Sequence[tuple[OfflineScan, AsDecided]]) -> list[WaitingScan]:
    """All at the start and in the usual order, or two uploads could each hold what the other waits for."""
    is_alone, rows = begin_writing(), [row for row, _decided in read]
    found = holders.find_holders(scan_session, rows)
    if not is_alone:
        lock(Participant, {holder.participant_id for holder in found if holder})
        found = holders.find_holders(scan_session, rows)  # A merge or an erasure may have held the lock.
        lock(Item, {item_id for _row, decided in read for item_id in decided.setup.stock_item_ids})
        if any(decided.setup.rules.zone_id for _row, decided in read):
            lock(Zone, scan_session.setup.rules.zones.zones)
    return [WaitingScan(row, decided, holder) for (row, decided), holder in zip(read, found, strict=True)]


def _leave_out_free_text(row: OfflineScan) -> None:
    """What an operator typed about someone who has been erased since is not stored."""
    row.notes = None
    if row.override:
        row.override.reason = "–"


def _nonce_of(sent: Any) -> str | None:
    nonce = sent.get("nonce") if isinstance(sent, dict) else None
    return nonce[: MAX_NAME * 5].encode(errors="replace").decode() if isinstance(nonce, str) else None
