"""What paired phones say about themselves, so that organisers can see who is behind."""

from datetime import datetime, timedelta

from portal.core.db.database import db
from portal.scanning.models import Device
from portal.scanning.scan_sessions import ScanSession

_NOTED_EVERY = timedelta(seconds=30)
_BEHIND_AFTER = timedelta(minutes=2)


def note_waiting(scan_session: ScanSession, waiting: int) -> None:
    if device := _device_of(scan_session):
        device.waiting_scans = waiting


def note_bundle(scan_session: ScanSession, now: datetime) -> None:
    """Notes that the device is up to date.

    A phone fetches changes only once it has sent all that waited for this checkpoint.
    """
    device = _device_of(scan_session)
    if device and (device.synced_at is None or now - device.synced_at >= _NOTED_EVERY):
        device.synced_at = now


def is_behind(device: Device, now: datetime) -> bool:
    if device.paired_at is None or device.revoked_at:
        return False
    return device.waiting_scans > 0 or now - (device.synced_at or device.paired_at) > _BEHIND_AFTER


def _device_of(scan_session: ScanSession) -> Device | None:
    return (
        db.session.get(Device, scan_session.operator.paired_device_id)
        if scan_session.operator.paired_device_id
        else None
    )
