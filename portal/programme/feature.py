"""What sub-events add to the application."""

from portal.core.wiring import Listener, Tables
from portal.festivals.copying import CopyReference, CopyStep
from portal.festivals.records import DeleteCheck
from portal.festivals.status import entering_status
from portal.participants.groups import BeforeGroupChange
from portal.participants.models import Group
from portal.programme import models, sub_events

DECLARATIONS = [
    Tables(models),
    DeleteCheck(Group, sub_events.refuse_if_it_has_one),
    Listener(entering_status, sub_events.follow_the_festival),
    BeforeGroupChange(sub_events.keep_to_its_sub_event),
    CopyStep(sub_events.copy_sub_events),
    CopyReference("sub_event_id", models.SubEvent),
]
