"""Paired devices."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.festivals.models import Festival
from portal.scanning import devices
from portal.scanning.devices import DeviceFields
from portal.scanning.models import Device

blueprint = routes("Devices")


class DeviceOut(DeviceFields, Stamped):
    pairing_code: str | None = Field(None, description="Null once it is used or too old.")
    pairing_url: str | None = None
    pairing_expires_at: datetime | None
    paired_at: datetime | None
    last_seen_at: datetime | None
    synced_at: datetime | None
    waiting_scans: int
    revoked_at: datetime | None


def _present(festival: Festival, rows: Sequence[Device]) -> list[DeviceOut]:
    shown = [DeviceOut.model_validate(device) for device in rows]
    for device, out in zip(rows, shown, strict=True):
        if code := devices.pairing_code(device):
            out.pairing_code, out.pairing_url = code, devices.pairing_url(code)
    return shown


Collection(
    Device,
    DeviceFields,
    DeviceOut,
    devices.save,
    devices.revoke,
    to_read=Permission.MANAGE_DEVICES,
    to_write=Permission.MANAGE_DEVICES,
    present=_present,
    deletes_when_closed=True,
).register(blueprint)


@blueprint.post("/devices/<int:id>/pairing-code")
@requires(Permission.MANAGE_DEVICES)
@blueprint.output(DeviceOut)
def renew_pairing_code(festival: Festival, id: int) -> DeviceOut:
    """Make a new pairing code. The phone that uses it takes the place of the one that was paired."""
    return _present(festival, [devices.offer_pairing(Device.get(festival.id, id))])[0]
