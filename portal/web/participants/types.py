"""What templates ask about the types of the festival that they show."""

from typing import Any

from flask import g

from portal.allocations import receiving_groups
from portal.core.db.database import db
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.participants.crowd_types import CrowdType
from portal.participants.models import Group, Participant


def crowd_types_here() -> list[CrowdType]:
    return crowd_types.of_festival(g.festival)


def crowd_type_of(person: Participant) -> CrowdType | None:
    if person.crowd_type_id is None:
        return None
    return crowd_types.find(db.session.get_one(Festival, person.festival_id), person.crowd_type_id)


def crowd_class(crowd_type: CrowdType | None, base_type: ParticipantType | None) -> str:
    """Returns the class that gives a crowd type's colour, or else the base type's."""
    if crowd_type and (crowd_type.colour or not base_type):
        return f"crowd-{crowd_type.shown_colour}"
    return f"type-{base_type}"


def start_of(person: Participant) -> dict[str, Any]:
    """Returns what `type_select` sends while it is left alone, so that a stale form overwrites no new type."""
    if person.crowd_type_id is None:
        return {}
    return {"participant_type": f"{person.participant_type}:{person.crowd_type_id}", "crowd_type_id": None}


def start_in_group(festival: Festival, group_id: int | None) -> dict[str, Any]:
    """Returns what the form suggests for someone who is added from a group's page: as its link would add them."""
    group = Group.find(festival.id, group_id) if group_id else None
    if group is None:
        return {}
    if group.kind is GroupKind.CROWD_TYPE:
        return {"participant_type": f"{group.base_type or ParticipantType.CREW}:{group.id}"}
    if group.kind not in receiving_groups.JOINS_AS:
        return {"group_ids": [group.id]}
    joins_as = {"participant_type": receiving_groups.joins_as(group), "crowd_type_id": group.link_crowd_type_id}
    return joins_as | {"group_ids": [group.id], "affiliation": group.name}
