"""The file that a phone saves when it can no longer send its scans, as an organiser uploads it."""

from collections import Counter
from datetime import datetime
from typing import Any

from pydantic import Field, ValidationError
from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.fields import Fields, Id, Line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.offline import handing_in
from portal.offline.sync import sync
from portal.offline.uploads import MAX_SCANS, Receipt, Status, SyncFields
from portal.scanning.models import Checkpoint


class SavedScans(Fields):
    checkpoint_id: Id
    device_id: Line = None
    scans: list[Any] = Field(max_length=50 * MAX_SCANS)


def hand_in(festival: Festival, content: bytes, user_id: int, now: datetime) -> list[Receipt]:
    try:
        saved = SavedScans.model_validate_json(content.removeprefix(b"\xef\xbb\xbf"))
    except ValidationError:
        raise invalid("file", _("This is not a file that the scan page saved. Upload it unchanged.")) from None
    if db.session.scalar(select(Checkpoint.festival_id).filter_by(id=saved.checkpoint_id)) != festival.id:
        raise invalid("file", _("These scans are from another festival."))
    scan_session = handing_in.of_user(festival, saved.checkpoint_id, user_id)
    uploads = (SyncFields(device_id=saved.device_id, scans=rows) for rows in batches(saved.scans, MAX_SCANS))
    return [receipt for upload in uploads for receipt in sync(scan_session, upload, now).results]


def summary(receipts: list[Receipt]) -> str:
    counts = Counter(receipt.status for receipt in receipts)
    text = _(
        "Handed in. New scans: %(new)s. Conflicts among them: %(conflicts)s. Already in the log: %(known)s.",
        new=counts[Status.RECORDED] + counts[Status.CONFLICT],
        conflicts=counts[Status.CONFLICT],
        known=counts[Status.DUPLICATE],
    )
    if first := next((receipt for receipt in receipts if receipt.status is Status.REJECTED), None):
        text += " " + _("Not accepted: %(count)s (%(why)s)", count=counts[Status.REJECTED], why=first.reason)
    return text
