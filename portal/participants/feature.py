"""What participants and groups add to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.festivals.copying import CopyReference, CopyStep
from portal.festivals.records import OnDelete
from portal.participants import groups, labels, members, models, personal_data, photo_import, photos
from portal.participants.models import Group, Participant

DECLARATIONS = [
    Tables(models),
    JobKind(photo_import.JOB, photo_import.run_import, is_import=True),
    OnDelete(Participant, photos.remove_photo),
    OnDelete(Group, members.log_the_leaving),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(groups.copy_groups),
    CopyReference("group_id", Group),
    CopyReference("group_ids", Group),
]
