"""A group's roster as its link may see it: its own people, and only what the group gave them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from portal.allocations import counting, distributing
from portal.allocations.grid import Pool, pools_of
from portal.allocations.models import Allocation, AllocationLink, Applicant, Newcomer
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.problems import not_found
from portal.entitlements.models import Entitlement, Item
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


def size_of(group: Group) -> int:
    """Counts as `Roster.size` does, without reading everyone."""
    theirs = select(GroupMember.participant_id).filter_by(group_id=group.id)
    waiting = Applicant.of(group.festival_id).filter_by(group_id=group.id, replaces_id=None)
    return count(Participant.expected(group.festival_id).where(Participant.id.in_(theirs))) + count(waiting)


class Gifts(NamedTuple):
    items: dict[int, list[tuple[Item, int]]]  # By participant, each with its units.
    added_by_link: set[int]


def gifts_of(group: Group, participant_ids: Sequence[int]) -> Gifts:
    """Returns what some of a group's people have from it."""
    gifts = list(
        distributing.standing_gifts(Allocation.group_id == group.id, Entitlement.participant_id.in_(participant_ids))
    )
    items = {item.id: item for item in Item.all_of(group.festival_id)} if gifts else {}
    theirs: dict[int, list[tuple[Item, int]]] = {}
    for _allocation_id, gift in sorted(gifts, key=lambda pair: pair[1].entitlement_item_id):
        theirs.setdefault(gift.participant_id, []).append(
            (items[gift.entitlement_item_id], distributing.units_in(gift))
        )
    added = (
        select(Newcomer.participant_id).filter_by(group_id=group.id).where(Newcomer.participant_id.in_(participant_ids))
    )
    return Gifts(theirs, set(db.session.scalars(added)))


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
