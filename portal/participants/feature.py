"""What participants and groups add to the application."""

from datetime import timedelta

from portal.core.audit import AuditChange
from portal.core.mail.models import Mail
from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Listener, Tables
from portal.extra_fields.definitions import field_changed
from portal.festivals.copying import CopyReference, CopyStep
from portal.festivals.records import OnDelete
from portal.participants import (
    blocks,
    cancelling,
    duplicates,
    extra_values,
    former_names,
    groups,
    labels,
    members,
    models,
    personal_data,
    photo_import,
    photos,
    to_dos,
)
from portal.participants.lifecycle import OnMerge, OnReplace, kept, moved
from portal.participants.models import DismissedDuplicate, FormerName, Group, GroupMember, Participant

DECLARATIONS = [
    Tables(models),
    JobKind(photo_import.JOB, photo_import.run_import, is_import=True),
    JobKind(cancelling.JOB, cancelling.finish_cancelling, holds_only_ids=True),
    JobKind(extra_values.JOB, extra_values.run_tidying, holds_only_ids=True),
    Listener(field_changed, extra_values.follow_definition),
    OnDelete(Participant, photos.remove_photo),
    OnDelete(Group, members.log_the_leaving),
    Periodic(blocks.lift_ended, every=timedelta(minutes=1)),
    OnMerge((Participant,), blocks.carry_over),
    OnMerge((GroupMember,), members.join_the_duplicates_groups),
    OnMerge((FormerName,), former_names.merge_names),
    OnMerge((DismissedDuplicate,), duplicates.carry_over_dismissals),
    moved(Mail),
    kept(AuditChange),
    OnReplace(members.join_the_former_groups),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(groups.copy_groups),
    CopyReference("group_id", Group),
    CopyReference("group_ids", Group),
    *to_dos.DECLARATIONS,
]
