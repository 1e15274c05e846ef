"""Crowd types: the groups that say what someone is at a festival, such as a volunteer or press.

Rules and audiences see them as any other group. Someone can be in several, and is shown as the one that they joined
last. `members.py` keeps that one in `Participant.crowd_type_id`.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple, Self

from sqlalchemy import ColumnElement, select

from portal.core.db.database import batches, db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.participants import members
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.participants.models import Group, GroupMember, Participant

_OF_BASE_TYPES: dict[ParticipantType | None, CrowdColour] = {
    ParticipantType.CREW: CrowdColour.VIOLET,
    ParticipantType.TRAVEL_PARTY: CrowdColour.PINK,
    ParticipantType.GUEST: CrowdColour.TEAL,
    ParticipantType.RESPONDER: CrowdColour.ORANGE,
}


class CrowdType(NamedTuple):
    id: int
    name: str
    base_type: ParticipantType | None  # None leaves people the type that they have.
    colour: CrowdColour | None
    icon: CrowdIcon

    @classmethod
    def of(cls, group: Group) -> Self:
        return cls(group.id, group.name, group.base_type, group.colour, group.icon or CrowdIcon.PEOPLE)

    @property
    def shown_colour(self) -> CrowdColour:
        """Returns its own colour, or else the one nearest to its base type's."""
        return self.colour or _OF_BASE_TYPES.get(self.base_type, CrowdColour.GREY)


@cached_with_setup
def by_id(festival: Festival) -> Mapping[int, CrowdType]:
    """Returns the festival's crowd types, in the order of their names."""
    groups = Group.of(festival.id).filter_by(kind=GroupKind.CROWD_TYPE).order_by(Group.name_key)
    return {group.id: CrowdType.of(group) for group in db.session.scalars(groups)}


def of_festival(festival: Festival) -> list[CrowdType]:
    return list(by_id(festival).values())


def find(festival: Festival, crowd_type_id: int | None) -> CrowdType | None:
    return by_id(festival).get(crowd_type_id) if crowd_type_id else None


def has_crowd_type(crowd_type_id: int) -> ColumnElement[bool]:
    """Makes the condition that a `Participant` is in a crowd type, whichever they are shown as."""
    theirs = select(GroupMember.participant_id).where(GroupMember.group_id == crowd_type_id)
    return Participant.id.in_(theirs.correlate(None))


def referenced(festival: Festival, crowd_type_id: int, field: str = "crowd_type_id") -> CrowdType:
    """Gets the crowd type that a form or a body names, or refuses that field."""
    group = Group.referenced(festival.id, crowd_type_id, field)
    if group.kind is not GroupKind.CROWD_TYPE:
        raise invalid(field, _("Choose a group that is a crowd type."))
    return CrowdType.of(group)


def assign(festival: Festival, participant_ids: Collection[int], crowd_type_id: int | None) -> None:
    """Makes this their only crowd type, and gives them its base type. None takes them out of all."""
    if crowd_type_id:
        referenced(festival, crowd_type_id)
    others = select(Group.id).filter_by(festival_id=festival.id, kind=GroupKind.CROWD_TYPE)
    memberships = select(GroupMember.group_id, GroupMember.participant_id).where(
        GroupMember.group_id.in_(others.where(Group.id != (crowd_type_id or 0)))
    )
    leaving = defaultdict(list)
    for batch in batches(participant_ids):
        for group_id, participant_id in db.session.execute(memberships.where(GroupMember.participant_id.in_(batch))):
            leaving[group_id].append(participant_id)
    for group_id, ids in sorted(leaving.items()):
        members.remove(Group.get(festival.id, group_id), ids)
    if crowd_type_id:
        members.add(festival.id, [(each, crowd_type_id) for each in participant_ids])
        members.show_as(Group.get(festival.id, crowd_type_id), participant_ids)
