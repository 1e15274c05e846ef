"""What allocations add to the application."""

from portal.allocations import allocations, distributing, models, personal_data
from portal.core.wiring import Listener, Tables
from portal.entitlements.models import Item, Schedule
from portal.festivals.records import DeleteCheck, OnDelete
from portal.participants.members import members_leaving
from portal.participants.models import Group

DECLARATIONS = [
    Tables(models),
    Listener(members_leaving, distributing.take_back_from_leavers),
    DeleteCheck(Group, allocations.refuse_if_group_has_given),
    DeleteCheck(Schedule, allocations.refuse_if_schedule_is_used),
    OnDelete(Item, allocations.forget_item),
    *personal_data.DECLARATIONS,
]
