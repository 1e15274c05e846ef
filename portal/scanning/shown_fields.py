"""Keeps the checkpoints at which extra fields are shown true through deletions and copies."""

from portal.extra_fields.definitions import CheckpointModel
from portal.extra_fields.models import ExtraField
from portal.festivals.copying import Copier, CopyStep
from portal.festivals.records import OnDelete
from portal.scanning.models import Checkpoint


def forget_checkpoint(checkpoint: Checkpoint) -> None:
    """Takes a checkpoint from the extra fields that are shown at it."""
    for field in ExtraField.all_of(checkpoint.festival_id):
        if checkpoint.id in field.show_at_checkpoint_ids:
            field.show_at_checkpoint_ids = [each for each in field.show_at_checkpoint_ids if each != checkpoint.id]


def copy_where_shown(copier: Copier) -> None:
    """Shows each copied extra field at the copies of its checkpoints."""
    for original in ExtraField.all_of(copier.original.id):
        copy = ExtraField.get(copier.festival.id, copier.new_id(ExtraField, original.id) or 0)
        ids = (copier.new_id(Checkpoint, each) for each in original.show_at_checkpoint_ids)
        copy.show_at_checkpoint_ids = sorted(filter(None, ids))


DECLARATIONS = [CheckpointModel(Checkpoint), OnDelete(Checkpoint, forget_checkpoint), CopyStep(copy_where_shown)]
