"""What allocations add to the application."""

from portal.allocations import (
    allocations,
    daily_quotas,
    distributing,
    labels,
    lifecycle,
    link_mail,
    models,
    outstanding,
    personal_data,
    receiving_groups,
)
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.core.wiring import Listener, Tables
from portal.entitlements.models import Item, Schedule
from portal.festivals import day_lists
from portal.festivals.copying import Copier, CopyStep
from portal.festivals.festivals import calendar_changed
from portal.festivals.records import DeleteCheck, OnDelete
from portal.messaging.resending import OnResend
from portal.participants.members import members_leaving
from portal.participants.models import Group


def copy_allocations(copier: Copier) -> None:
    """Copies the allocations of the groups that were copied."""
    copied = {group.id for group in receiving_groups.all_of(copier.original) if copier.new_id(Group, group.id)}
    theirs = [each for each in Allocation.all_of(copier.original.id) if each.group_id in copied]
    copier.copy_in_bulk(Allocation, theirs, allocations.AllocationFields)
    festival = copier.festival
    for copy in db.session.scalars(Allocation.of(festival.id).where(daily_quotas.DIFFERS_BY_DAY)):
        moved = day_lists.with_keys_moved(copy.quantity_by_day or {}, festival.start_date - copier.original.start_date)
        copy.quantity_by_day = {day: each for day, each in moved.items() if day <= str(festival.end_date)} or None


DECLARATIONS = [
    Tables(models),
    Listener(members_leaving, distributing.take_back_from_leavers),
    Listener(calendar_changed, allocations.follow_the_calendar),
    DeleteCheck(Group, allocations.refuse_if_group_has_given),
    DeleteCheck(Schedule, allocations.refuse_if_schedule_is_used),
    OnResend("roster.show", link_mail.readdress),
    OnDelete(Item, allocations.forget_item),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(copy_allocations),
    *lifecycle.DECLARATIONS,
    *outstanding.DECLARATIONS,
]
