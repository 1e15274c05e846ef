"""What templates ask about the types of the festival that they show."""

from flask import g

from portal.core.db.database import db
from portal.core.i18n.labels import label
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


def type_name(person: Participant) -> str:
    crowd_type = crowd_type_of(person)
    return crowd_type.name if crowd_type else label(person.participant_type)


def crowd_class(crowd_type: CrowdType | None, base_type: ParticipantType | None) -> str:
    """Returns the class that gives a crowd type's colour, or else the base type's."""
    if crowd_type and (crowd_type.colour or not base_type):
        return f"crowd-{crowd_type.shown_colour}"
    return f"type-{base_type}"


def start_of(person: Participant | None) -> dict[str, str | None]:
    """Returns what `type_select` sends while it is left alone, so that a stale form overwrites no new type."""
    if person is None or person.crowd_type_id is None:
        return {}
    return {"participant_type": f"{person.participant_type}:{person.crowd_type_id}", "crowd_type_id": None}
