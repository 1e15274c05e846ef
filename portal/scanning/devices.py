"""Pairing phones, recognising them, and revoking them. Only the hash of a phone's token is stored."""

import hmac
import re
import secrets
from datetime import datetime, timedelta

from pydantic import Field
from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import begin_writing
from portal.core.fields import Fields, Id, Name
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.security.clients import limits_on
from portal.core.security.keys import current_keys, fingerprint, seal, unseal
from portal.core.security.rate_limits import check_attempts, count_attempt
from portal.core.security.secret_links import new_token
from portal.festivals import records
from portal.festivals.models import Festival
from portal.scanning.checkpoint_setups import CheckpointSetup, setups_of
from portal.scanning.models import Checkpoint, Device

PAIRING_LASTS = timedelta(minutes=10)
_CHARACTERS = "ACDEFGHJKLMNPQRTUVWXY34679"  # None that is mistaken for another.
_WRONG_A_BROWSER, _WRONG_AN_ADDRESS, _WITHIN_SECONDS = 10, 200, 300
_SEEN_EVERY = timedelta(seconds=30)


class DeviceFields(Fields):
    name: Name
    checkpoint_ids: list[Id] = Field(max_length=1000)


def save(festival: Festival, fields: DeviceFields, existing: Device | None = None) -> Device:
    had = {*existing.checkpoint_ids, *(existing.former_checkpoint_ids or ())} if existing else set()
    deleted = had - setups_of(festival).keys()
    wanted = (each for each in fields.checkpoint_ids if each not in deleted)
    ids = Checkpoint.checked_ids(festival.id, wanted, "checkpoint_ids")
    if not ids:
        raise invalid("checkpoint_ids", _("Choose at least one checkpoint."))
    values = {"name": fields.name, "checkpoint_ids": ids, "former_checkpoint_ids": sorted(had.difference(ids))}
    device = records.write(Device, festival, existing, values)
    return existing or offer_pairing(device)


def offer_pairing(device: Device) -> Device:
    """Gives a device a new pairing code. A phone that is paired already goes on until another uses the code."""
    code = "".join(secrets.choice(_CHARACTERS) for _place in range(8))
    device.pairing_hash, device.sealed_pairing_code = fingerprint(code), seal(code)
    device.pairing_expires_at = clock.now() + PAIRING_LASTS
    return device


def pairing_code(device: Device) -> str | None:
    if device.sealed_pairing_code and device.pairing_expires_at and clock.now() < device.pairing_expires_at:
        return unseal(device.sealed_pairing_code)
    return None


def pairing_url(code: str) -> str:
    return absolute_url("pairing.pair", proof=_proof_of(code), code=code)


def _proof_of(code: str) -> str:
    return current_keys().derive(f"pairing {code}")[:24]


def pair(typed: str, client: str, proof: str = "") -> str:
    """Uses the code up, and returns the phone's token. With the proof from its QR code, a code is no guess."""
    code = re.sub(r"[\s-]", "", typed).upper()
    guesses = limits_on("pairing", client, _WRONG_A_BROWSER, _WRONG_AN_ADDRESS)
    if not hmac.compare_digest(proof.encode(errors="replace"), _proof_of(code).encode()):
        check_attempts(guesses)
    offered = select(Device).filter_by(pairing_hash=fingerprint(code))
    if db.session.scalar(select(offered.exists())):  # A wrong code keeps no gate from the write lock.
        begin_writing()
    device = db.session.scalar(offered.with_for_update(key_share=True))
    if device is None or pairing_code(device) is None:
        count_attempt(guesses, _WITHIN_SECONDS)
        raise invalid("code", _("This code is wrong, used or too old. Ask an organiser for a new one."))
    token = new_token()
    _end_pairing(device)
    device.token_hash, device.revoked_at = fingerprint(token), None
    device.paired_at = device.last_seen_at = clock.now()
    return token


def find_device(token: str) -> Device | None:
    """Finds the device of a token, also one that is revoked."""
    return db.session.scalar(select(Device).filter_by(token_hash=fingerprint(token)))


def setups_for(festival: Festival, device: Device) -> list[CheckpointSetup]:
    """Returns the checkpoints that a device can scan at."""
    setups = setups_of(festival)
    return [setups[each] for each in device.checkpoint_ids if each in setups]


def mark_seen(device: Device, now: datetime) -> None:
    if device.last_seen_at is None or now - device.last_seen_at >= _SEEN_EVERY:
        device.last_seen_at = now


def revoke(device: Device) -> None:
    _end_pairing(device)
    device.revoked_at = device.revoked_at or clock.now()


def _end_pairing(device: Device) -> None:
    device.pairing_hash = device.sealed_pairing_code = device.pairing_expires_at = None
