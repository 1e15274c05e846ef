"""Moves people between zones, and counts them. Lock the participant first."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Insert, bindparam, delete, select, update

from portal.core.db import work
from portal.core.db.database import db, upsert
from portal.core.db.prepared import Prepared
from portal.engine.zones import Place
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.zones.models import Position, Tally, Zone
from portal.zones.zones import tree_of

_POSITION = Prepared(
    select(Position.zone_id, Position.day, Position.since).where(Position.participant_id == bindparam("id"))
)
_TALLIES = Prepared(
    select(Tally.zone_id, Tally.day, Tally.people)
    .join(Zone)
    .where(Zone.festival_id == bindparam("festival_id"), Tally.people != 0)
)


class _Count(NamedTuple):
    zone_id: int
    day: date
    people: int


class _Steps:
    """What a unit of work adds to the tallies. They are written last and in one order, so that none can deadlock."""

    def __init__(self) -> None:
        self.people = Counter[tuple[int, date]]()

    def finish(self) -> None:
        steps = sorted(self.people.items())
        self.people.clear()
        _add_to_tally.write([{"zone_id": zone, "day": day, "people": step} for (zone, day), step in steps if step])


def find_place(participant_id: int) -> Place | None:
    row = _POSITION.first({"id": participant_id})
    return Place(*row) if row else None


def move(participant_id: int, before: Place | None, after: Place | None) -> None:
    if after:
        _set_position.write([{"participant_id": participant_id, **after._asdict()}])
    else:
        db.session.execute(delete(Position).where(Position.participant_id == participant_id))
    _count(before, after)


def move_many(before: Mapping[int, Place], after: Place) -> None:
    """Moves people, each given by id with where they were, to one place."""
    _set_position.write([{"participant_id": participant_id, **after._asdict()} for participant_id in before])
    for place in before.values():
        _count(place, after)


def _count(before: Place | None, after: Place | None) -> None:
    steps = work.last_step(_Steps).people
    for place, step in ((before, -1), (after, 1)):
        if place and place.zone_id:
            steps[place.zone_id, place.day] += step


def add_unnamed(zone_id: int, day: date, people: int) -> None:
    """Adds people who are counted but were not scanned."""
    work.last_step(_Steps).people[zone_id, day] += people


def tallies(festival: Festival) -> Sequence[Any]:
    """Returns how many people are in each zone itself, by the day on which they came."""
    stored = _TALLIES.all({"festival_id": festival.id})
    if not (steps := work.last_step(_Steps).people):
        return stored
    counts, zones = Counter({(zone_id, day): people for zone_id, day, people in stored}), tree_of(festival).zones
    counts.update(steps)
    return [_Count(*key, people) for key, people in counts.items() if people and key[0] in zones]


def occupancy(festival: Festival, today: date) -> dict[int, int]:
    return tree_of(festival).occupancy(tallies(festival), today)


def forget(participant: Participant) -> None:
    """Counts the participant out of the zone that they are in."""
    move(participant.id, find_place(participant.id), None)


def hand_people_to_the_parent(zone: Zone) -> None:
    """Moves those who are in the zone to the zone around it, if there is one."""
    work.last_step(_Steps).finish()
    if zone.parent_zone_id:
        for day, people in db.session.execute(select(Tally.day, Tally.people).filter_by(zone_id=zone.id)).all():
            add_unnamed(zone.parent_zone_id, day, people)
    db.session.execute(update(Position).filter_by(zone_id=zone.id).values(zone_id=zone.parent_zone_id))
    db.session.execute(delete(Tally).filter_by(zone_id=zone.id))


@Prepared
def _set_position() -> Insert:
    new = upsert(Position.table())
    return new.on_conflict_do_update(
        index_elements=["participant_id"], set_={name: new.excluded[name] for name in Place._fields}
    )


@Prepared
def _add_to_tally() -> Insert:
    new = upsert(Tally.table())
    return new.on_conflict_do_update(
        index_elements=["zone_id", "day"], set_={"people": Tally.people + new.excluded.people}
    )
