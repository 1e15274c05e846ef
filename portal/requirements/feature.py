"""What requirements add to the application."""

from portal.core.wiring import Listener, Tables
from portal.extra_fields import definitions
from portal.festivals.checks import OutlookCheck, ToDoCheck
from portal.festivals.copying import CopyStep
from portal.festivals.records import DeleteCheck
from portal.participants import personal
from portal.participants.groups import GroupsNeeded
from portal.participants.lifecycle import moved
from portal.participants.models import Group
from portal.participants.personal import PersonalRows
from portal.passes.mailing import PassMailAsks
from portal.requirements import labels, models, progress, requirements
from portal.requirements.models import Completion
from portal.zones.models import Zone

DECLARATIONS = [
    Tables(models),
    DeleteCheck(Group, requirements.refuse_if_group_is_used),
    DeleteCheck(Zone, requirements.refuse_if_zone_is_locked),
    Listener(definitions.field_changed, requirements.follow_field),
    PersonalRows(Completion, personal.blank(reason=None)),
    moved(Completion),
    GroupsNeeded(requirements.groups_named),
    PassMailAsks(progress.asked_on_pass_pages),
    CopyStep(requirements.copy_requirements),
    ToDoCheck(
        "documents_waiting", progress.documents_waiting, "completions.waiting", "file-certificate", part="requirements"
    ),
    OutlookCheck("requirement_missing", progress.locked_out, "clipboard-check"),
    *labels.DECLARATIONS,
]
