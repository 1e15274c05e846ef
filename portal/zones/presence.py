"""Moves people between zones, and counts them. Lock the participant first."""

from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import Insert, bindparam, delete, select

from portal.core.database import db, upsert
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.zones.models import Position, Tally, Zone
from portal.zones.zones import tree_of

_POSITION = select(Position.zone_id, Position.day, Position.since).where(Position.participant_id == bindparam("id"))
_TALLIES = (
    select(Tally.zone_id, Tally.day, Tally.people)
    .join(Zone)
    .where(Zone.festival_id == bindparam("festival_id"), Tally.people != 0)
)


class Place(NamedTuple):
    zone_id: int | None
    day: date
    since: datetime


def find_place(participant_id: int) -> Place | None:
    row = db.session.connection().execute(_POSITION, {"id": participant_id}).first()
    return Place(*row) if row else None


def move(participant_id: int, before: Place | None, after: Place | None) -> None:
    connection = db.session.connection()
    set_position, add_to_tally = _statements(connection.dialect.name)
    if after:
        connection.execute(set_position, {"participant_id": participant_id, **after._asdict()})
    else:
        connection.execute(delete(Position).where(Position.participant_id == participant_id))
    steps = sorted(
        (place.zone_id, place.day, step) for place, step in ((before, -1), (after, 1)) if place and place.zone_id
    )
    if steps and not (before and after and before[:2] == after[:2]):
        connection.execute(add_to_tally, [{"zone_id": zone, "day": day, "people": step} for zone, day, step in steps])


def occupancy(festival: Festival, today: date) -> dict[int, int]:
    tallies = db.session.connection().execute(_TALLIES, {"festival_id": festival.id}).all()
    return tree_of(festival).occupancy(tallies, today)


def forget(participant: Participant) -> None:
    move(participant.id, find_place(participant.id), None)


@cache
def _statements(dialect: str) -> tuple[Insert, Insert]:
    position, tally = upsert(Position.table()), upsert(Tally.table())
    return (
        position.on_conflict_do_update(
            index_elements=["participant_id"], set_={name: position.excluded[name] for name in Place._fields}
        ),
        tally.on_conflict_do_update(
            index_elements=["zone_id", "day"], set_={"people": Tally.people + tally.excluded.people}
        ),
    )
