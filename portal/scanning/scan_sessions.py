"""Someone at a checkpoint: an organiser, a paired device or a link's holder. The scan page knows only this."""

from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import select

from portal.accounts.permissions import Permission, current_actor
from portal.core.db.database import db
from portal.core.fields import tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import Problem, forbidden, not_found
from portal.credentials import lookup
from portal.festivals import read_only
from portal.festivals.models import Festival
from portal.festivals.settings import PiiLevel
from portal.participants.models import Participant
from portal.scanning import devices, log, overriding, public_links, supervisors, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import CheckpointSetup, get_setup
from portal.scanning.models import Device, Scan
from portal.scanning.recording import record_scan
from portal.scanning.requests import Operator, ScanFields


@dataclass(frozen=True)
class ScanSession:
    festival: Festival
    setup: CheckpointSetup  # Its settings hold the privacy level for this session.
    operator: Operator

    @property
    def pii_level(self) -> PiiLevel:
        return self.setup.settings.pii_level

    @property
    def may_search(self) -> bool:
        return not self.operator.by_link and self.pii_level is not PiiLevel.NONE

    @property
    def may_override(self) -> bool:
        """Tells whether the operator is a supervisor who is signed in, and so needs no badge."""
        return self.operator.user_id is not None and current_actor().may(Permission.OVERRIDE_SCANS)

    @property
    def takes_supervisors(self) -> bool:
        """Tells whether there is a badge that could override a refusal here."""
        return not self.operator.by_link and supervisors.exist(self.festival)

    def get_person(self, uuid: str) -> Participant:
        """Gets a person by uuid, which cannot be counted through as an id can."""
        if not self.may_search:
            raise forbidden()
        if person := db.session.scalar(Participant.of(self.festival.id).where(Participant.uuid == tidy_line(uuid))):
            return person
        raise not_found()

    def scan(self, fields: ScanFields, now: datetime, person: Participant | None = None) -> ScanAnswer:
        """Records a scan. With a person, it is a scan by name."""
        if person:
            fields = fields.model_copy(update={"identifier": lookup.code_standing_for(person.id)})
        if self.operator.paired_device_id:
            fields = fields.model_copy(update={"device_id": f"paired-{self.operator.paired_device_id}"})
        return record_scan(self.festival, self.setup, fields, self.operator, now, by_name=person is not None)

    def undo(self, nonce: str, now: datetime) -> Scan:
        """Undoes a scan by its nonce, which only the device that made the scan knows."""
        scan = self._own_scan(nonce)
        undoing.undo(self.festival, scan, undoing.UndoFields(), self.operator, now)
        return scan

    def override(self, nonce: str, fields: overriding.OverrideFields, now: datetime) -> ScanAnswer:
        """Overrides the refusal of the scan with this nonce."""
        if self.operator.by_link:
            raise forbidden()
        return self.override_scan(self._own_scan(nonce), fields, now)

    def override_scan(self, refused: Scan, fields: overriding.OverrideFields, now: datetime) -> ScanAnswer:
        return overriding.override(self.festival, self.setup, refused, fields, self.operator, now, self.may_override)

    def _own_scan(self, nonce: str) -> Scan:
        scan = log.find_by_nonce(self.festival, nonce)
        if scan is None or scan.checkpoint_id != self.setup.id:
            raise not_found()
        return scan


def of_user(festival: Festival, checkpoint_id: int, user_id: int) -> ScanSession:
    setup = get_setup(festival, checkpoint_id)
    if not is_open_to_the_actor(setup):
        raise Problem(403, "not_your_checkpoint", _("Your account cannot scan at this checkpoint."))
    return ScanSession(festival, setup, Operator(user_id))


def is_open_to_the_actor(setup: CheckpointSetup) -> bool:
    """Tells whether whoever is signed in can scan there. Desk staff always have the desk."""
    actor = current_actor()
    return actor.may_scan_at(setup.id) or (setup.is_desk and actor.may(Permission.MANAGE_CREDENTIALS))


def of_device(device: Device, checkpoint_id: int) -> ScanSession:
    if checkpoint_id not in device.checkpoint_ids:
        raise Problem(403, "forbidden", _("This phone is not paired with this checkpoint."))
    festival = festival_of(device.festival_id)
    return ScanSession(festival, get_setup(festival, checkpoint_id), Operator(None, device.id))


def of_link(token: str) -> ScanSession:
    checkpoint = public_links.find_checkpoint(token)
    if checkpoint is None:
        raise Problem(404, "link_ended", _("This link no longer works. Ask an organiser for the new one."))
    festival = festival_of(checkpoint.festival_id)
    setup = replace(get_setup(festival, checkpoint.id), by_link=True)
    if setup.settings.pii_level is PiiLevel.FULL:
        setup = replace(setup, settings=setup.settings.model_copy(update={"pii_level": PiiLevel.MASKED}))
    return ScanSession(festival, setup, Operator(None, by_link=True))


def get_paired_device(token: str) -> Device:
    device = devices.find_device(token)
    if device is None:
        raise Problem(401, "not_paired", _("This phone is not paired. Ask an organiser for a pairing code."))
    if device.revoked_at:
        raise Problem(401, "device_revoked", _("An organiser has revoked this phone. Ask for a new pairing code."))
    return device


def festival_of(festival_id: int) -> Festival:
    if festival := db.session.scalar(select(Festival).filter_by(id=festival_id, deleted_at=None)):
        return read_only.enter(festival)
    raise not_found()
