"""What templates ask about the types of the festival that they show."""

from flask import g

from portal.core.db.database import db
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.participants.crowd_types import CrowdType
from portal.participants.models import Participant


def crowd_types_here() -> list[CrowdType]:
    return crowd_types.of_festival(g.festival)


def crowd_type_of(person: Participant) -> CrowdType | None:
    if person.crowd_type_id is None:
        return None
    return crowd_types.find(db.session.get_one(Festival, person.festival_id), person.crowd_type_id)


def crowd_class(crowd_type: CrowdType | None, base_type: ParticipantType | None) -> str:
    """Returns the class that gives a crowd type's colour, or else the base type's."""
    if crowd_type and crowd_type.colour:
        return f"crowd-{crowd_type.colour}"
    base_type = base_type or (crowd_type.base_type if crowd_type else None)
    return f"type-{base_type}" if base_type else "crowd-grey"
