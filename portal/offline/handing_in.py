"""Who may hand in a checkpoint's scans: whoever may scan there, or could until it was deleted or taken away."""

from dataclasses import replace

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.security.keys import fingerprint
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.offline.as_decided import items_ever_of
from portal.scanning import scan_sessions
from portal.scanning.checkpoint_setups import CheckpointSetup, get_setup, setup_of, setups_of
from portal.scanning.models import Checkpoint, Device
from portal.scanning.requests import Operator
from portal.scanning.scan_sessions import ScanSession


def of_user(festival: Festival, checkpoint_id: int, user_id: int) -> ScanSession:
    if setup := _deleted_setup(festival, checkpoint_id):
        return ScanSession(festival, setup, Operator(user_id))
    return scan_sessions.of_user(festival, checkpoint_id, user_id)


def of_device(device: Device, checkpoint_id: int) -> ScanSession:
    if checkpoint_id not in (*device.checkpoint_ids, *(device.former_checkpoint_ids or ())):
        return scan_sessions.of_device(device, checkpoint_id)
    festival = scan_sessions.festival_of(device.festival_id)
    setup = _deleted_setup(festival, checkpoint_id) or get_setup(festival, checkpoint_id)
    return ScanSession(festival, setup, Operator(None, device.id))


def of_link(token: str) -> ScanSession:
    deleted = select(Checkpoint).where(Checkpoint.link_hash == fingerprint(token), Checkpoint.deleted_at.is_not(None))
    if checkpoint := db.session.scalar(deleted):
        festival = scan_sessions.festival_of(checkpoint.festival_id)
        if setup := _deleted_setup(festival, checkpoint.id):
            return ScanSession(festival, replace(setup, by_link=True), Operator(None, by_link=True))
    return scan_sessions.of_link(token)


def why_ended(scan_session: ScanSession) -> str | None:
    """Says why a session can do no more than hand in, if that is so."""
    if scan_session.setup.id not in setups_of(scan_session.festival):
        return _("This checkpoint has been deleted.")
    paired = scan_session.operator.paired_device_id
    if paired and scan_session.setup.id not in db.session.get_one(Device, paired).checkpoint_ids:
        return _("This phone is not paired with this checkpoint.")
    return None


def _deleted_setup(festival: Festival, checkpoint_id: int) -> CheckpointSetup | None:
    """Its set-up still has the items that were deleted after it."""
    if checkpoint_id in setups_of(festival):
        return None
    checkpoint = db.session.scalar(select(Checkpoint).filter_by(id=checkpoint_id, festival_id=festival.id))
    if checkpoint is None:
        return None
    catalogue = replace(catalogue_of(festival), items=items_ever_of(festival))
    return setup_of(festival, checkpoint, Item.all_of(festival.id), catalogue)
