"""Leads from someone who was merged away to the survivor, and back."""

from typing import Any

from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.participants.models import Participant

_P = Participant.table().alias("merged").c  # Under a name of its own, so that it is never correlated.


def survivor_id(participant_id: int) -> int:
    """Returns the id of whom they were merged into, or else their own."""
    return db.session.scalar(select(_P.merged_into_id).where(_P.id == participant_id)) or participant_id


def survivors(festival_id: int) -> dict[int, int]:
    """Returns the survivor's id for each of a festival's people who were merged away."""
    # The "+ 0" keeps the database on the small index of those who were merged.
    merged = select(_P.id, _P.merged_into_id).where(_P.merged_into_id > 0, _P.festival_id + 0 == festival_id)
    return dict(db.session.execute(merged).all())


def ids_with(participant_id: Any) -> Select[int]:
    """Selects a person's id and those of all who were merged into them. It takes an id or a bound parameter."""
    return select(_P.id).where((_P.id == participant_id) | (_P.merged_into_id == participant_id))
