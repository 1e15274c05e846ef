"""What paired phones say about themselves, so that organisers can see who is behind."""

from datetime import datetime, timedelta

from portal.core.db.database import db
from portal.scanning.models import Device
from portal.scanning.seats import Seat

_NOTED_EVERY = timedelta(seconds=30)
_BEHIND_AFTER = timedelta(minutes=2)


def note_waiting(seat: Seat, waiting: int) -> None:
    if device := _device_of(seat):
        device.waiting_scans = waiting


def note_bundle(seat: Seat, now: datetime) -> None:
    """A phone fetches changes only once it has sent all that waited for this checkpoint."""
    device = _device_of(seat)
    if device and (device.synced_at is None or now - device.synced_at >= _NOTED_EVERY):
        device.synced_at = now


def is_behind(device: Device, now: datetime) -> bool:
    if device.paired_at is None or device.revoked_at:
        return False
    return device.waiting_scans > 0 or now - (device.synced_at or device.paired_at) > _BEHIND_AFTER


def _device_of(seat: Seat) -> Device | None:
    return db.session.get(Device, seat.operator.paired_device_id) if seat.operator.paired_device_id else None
