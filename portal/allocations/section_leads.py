"""Handing out from a group's allocations to the people who are in it, as a section lead may."""

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.allocations import distributing, receiving_groups
from portal.allocations.distributing import DistributeFields
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember
from portal.shifts import section_scope


class AllocationUnits(Fields):
    allocation_id: Id
    units: Count


class MemberUnits(Fields):
    participant_id: Id
    shares: list[AllocationUnits] = Field(max_length=200)


def distribute(festival: Festival, allocation: Allocation, fields: DistributeFields) -> Entitlement:
    """Hands out from an allocation, within the actor's sections.

    Only who manages allocations can bring someone new into the group, since rules may give for joining it.
    """
    section_scope.check_section(allocation.group_id)
    if not current_actor().may(Permission.MANAGE_ALLOCATIONS):
        _lock_for_member(festival, allocation.group_id, fields.participant_id or 0)
    return distributing.distribute(festival, allocation, fields)


def set_shares(festival: Festival, group: Group, fields: MemberUnits) -> None:
    _lock_for_member(festival, group.id, fields.participant_id)
    for share in fields.shares:
        allocation = Allocation.find(festival.id, share.allocation_id)
        if allocation is None or allocation.group_id != group.id:
            raise invalid("shares", _("This group has no such allocation."))
        distributing.set_units(festival, allocation, fields.participant_id, share.units)


def _lock_for_member(festival: Festival, group_id: int, participant_id: int) -> None:
    receiving_groups.lock_groups(festival, [group_id])
    if db.session.get(GroupMember, {"participant_id": participant_id, "group_id": group_id}) is None:
        raise invalid("participant_id", _("Choose someone who is in this group."))
