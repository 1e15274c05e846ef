"""The demo's phones, and what one of them let through while it had no signal."""

import secrets
from datetime import timedelta

from portal.core import clock
from portal.core.db import work
from portal.credentials.lookup import printable_codes
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.offline.sync import sync
from portal.offline.uploads import SyncFields
from portal.participants.models import Participant
from portal.scanning import devices, scan_sessions
from portal.scanning.models import Checkpoint, Device

_PHONES = {"Gate phone 1": "Main gate", "Gate phone 2": "Main gate", "Catering tablet": "Crew catering"}
_WITHOUT_SIGNAL = ("Green room phone", "Green room door")


def add_devices(festival: Festival, participant_ids: list[int]) -> None:
    now, places = clock.now(), {each.name: each.id for each in Checkpoint.all_of(festival.id)}
    with work.unit_of_work():
        *_, cut_off = [_paired(festival, name, places[place]) for name, place in (*_PHONES.items(), _WITHOUT_SIGNAL)]
        scan_session = scan_sessions.of_device(cut_off, places[_WITHOUT_SIGNAL[1]])
        listed = Participant.all_referenced(festival.id, participant_ids[:20], "participant_ids")
        guests = [person.id for person in listed if person.participant_type is ParticipantType.GUEST]
        codes = list(printable_codes(guests[:2]).values())
    scans = [
        {"identifier": code, "nonce": secrets.token_hex(8), "scanned_at": now - timedelta(minutes=9 * number)}
        | {"result": "granted", "action": "access_in"}
        for number, code in enumerate(codes, 1)
    ]
    sync(scan_session, SyncFields.model_validate({"scans": scans}), now)


def _paired(festival: Festival, name: str, checkpoint_id: int) -> Device:
    """The token is thrown away, so no real phone is this one until it is given a new code."""
    device = devices.save(festival, devices.DeviceFields(name=name, checkpoint_ids=[checkpoint_id]))
    devices.pair(devices.pairing_code(device) or "", "demo")
    device.synced_at = clock.now()
    return device
