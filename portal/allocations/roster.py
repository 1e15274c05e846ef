"""A group's roster as its link may see it: its own people, and only what the group gave them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import select

from portal.allocations import counting, distributing
from portal.allocations.grid import Pool, pools_of
from portal.allocations.models import Allocation, AllocationLink, Applicant, Newcomer
from portal.core.db.database import db
from portal.core.problems import not_found
from portal.entitlements.models import Entitlement
from portal.participants.models import EXPECTED, Group, GroupMember, Participant


@dataclass
class RosterEntry:
    person: Participant
    was_added_here: bool  # By a link of this group.
    units: dict[int, int] = field(default_factory=dict)  # By allocation id.
    used: dict[int, int] = field(default_factory=dict)

    @property
    def is_own(self) -> bool:
        """Tells whether the link may edit them and copy their pass link. A block's details stay as they are."""
        return self.was_added_here and self.person.is_admitted


@dataclass
class Roster:
    pools: Sequence[Pool]
    members: Sequence[RosterEntry]
    applicants: Sequence[Applicant]

    @property
    def size(self) -> int:
        return len(self.members) + sum(each.replaces_id is None for each in self.applicants)


def roster_of(group: Group) -> Roster:
    waiting = Applicant.of(group.festival_id).where(Applicant.group_id == group.id).order_by(Applicant.id)
    return Roster(pools_of(group), _members(group.id), db.session.scalars(waiting).all())


def get_member(link: AllocationLink, participant_id: int) -> RosterEntry:
    """Gets a member of the link's group. Anyone outside the group is not found, whether they exist or not."""
    if member := find_member(link.group_id, participant_id):
        return member
    raise not_found()


def find_member(group_id: int, participant_id: int) -> RosterEntry | None:
    return next(iter(_members(group_id, participant_id)), None)


def _members(group_id: int, only: int | None = None) -> list[RosterEntry]:
    created_here = (Newcomer.participant_id == Participant.id) & (Newcomer.group_id == group_id)
    query = (
        select(Participant, Newcomer.group_id)
        .join(GroupMember, GroupMember.participant_id == Participant.id)
        .outerjoin(Newcomer, created_here)
        .where(GroupMember.group_id == group_id, EXPECTED)
        .order_by(Participant.sort_name, Participant.id)
    )
    gifts = [Allocation.group_id == group_id]
    if only is not None:
        query = query.where(Participant.id == only)
        gifts.append(Entitlement.participant_id == only)
    members = {person.id: RosterEntry(person, own is not None) for person, own in db.session.execute(query)}
    used = counting.used(*gifts)
    for allocation_id, gift in distributing.standing_gifts(*gifts):
        if member := members.get(gift.participant_id):
            member.units[allocation_id] = distributing.units_in(gift)
            member.used[allocation_id] = used[allocation_id, gift.id]
    return list(members.values())
