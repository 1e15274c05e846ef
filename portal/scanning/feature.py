"""What scanning adds to the application."""

from collections.abc import Iterable

from sqlalchemy import exists, select

from portal.accounts.team import CheckpointCheck
from portal.core.db.database import db
from portal.core.wiring import Tables
from portal.entitlements.models import Item
from portal.festivals.copying import Copier, CopyStep
from portal.festivals.festivals import BookedByDay
from portal.festivals.models import Festival
from portal.festivals.records import DeleteCheck
from portal.participants.lifecycle import kept
from portal.scanning import checkpoints, labels, models, personal_data, shown_fields
from portal.scanning.models import Checkpoint, Scan
from portal.zones.models import Zone


def copy_checkpoints(copier: Copier) -> None:
    """Copies the checkpoints. One that is public gets a link of its own."""
    copier.copy(Checkpoint.all_of(copier.original.id), checkpoints.CheckpointFields, checkpoints.save)


def refuse_other_checkpoints(festival: Festival, checkpoint_ids: Iterable[int]) -> None:
    """Refuses ids that are not those of the festival's checkpoints."""
    Checkpoint.all_referenced(festival.id, checkpoint_ids, "checkpoint_ids")


def has_scans(festival: Festival) -> bool:
    """Tells whether anyone has been scanned."""
    return bool(db.session.scalar(select(exists().where(Scan.festival_id == festival.id))))


DECLARATIONS = [
    Tables(models),
    BookedByDay(has_scans),
    DeleteCheck(Zone, checkpoints.refuse_if_zone_is_used),
    DeleteCheck(Item, checkpoints.refuse_if_item_is_used),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(copy_checkpoints),
    *shown_fields.DECLARATIONS,
    CheckpointCheck(refuse_other_checkpoints),
    kept(models.Scan),
    kept(models.Override),
]
