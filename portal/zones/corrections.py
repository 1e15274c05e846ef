"""Correcting a zone's count to what an organiser sees."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import insert, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Count, Fields
from portal.engine.zones import Passage, Place
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.zones import presence
from portal.zones.models import Correction, CountedOut, Position, Zone
from portal.zones.zones import tree_of


class CountFields(Fields):
    count: Count


def correct(festival: Festival, zone: Zone, fields: CountFields, user_id: int, now: datetime) -> None:
    """Sets a zone's count to an organiser's head count.

    A higher count adds unnamed people. A lower one drops those first, then whoever was scanned in longest ago. Merely
    subtracting would count people out twice: now, and again when they scan out.
    """
    tree, today = tree_of(festival), festival.calendar.day_of(now)
    lock(Participant, [position.participant_id for position in _inside(festival, zone, today)])
    lock(Zone, [each for each in tree.zones if tree.is_within(each, zone.id) or tree.is_within(zone.id, each)])
    before = presence.occupancy(festival, today)[zone.id]
    values = {"zone_id": zone.id, "user_id": user_id, "day": today, "count_before": before, "count": fields.count}
    correction = records.write(Correction, festival, None, values | {"created_at": now})
    if fields.count >= before:
        presence.add_unnamed(zone.id, today, fields.count - before)
        return
    inside = _inside(festival, zone, today)
    surplus = _drop_unnamed(festival, zone, inside, before - fields.count, today)
    if leaving := {each.participant_id: Place(each.zone_id, each.day, each.since) for each in inside[:surplus]}:
        presence.move_many(leaving, Place(zone.parent_zone_id, today, now))
        rows = [{"participant_id": participant_id, "correction_id": correction.id} for participant_id in leaving]
        db.session.connection().execute(insert(CountedOut.table()), rows)


def latest(zone: Zone) -> Sequence[Correction]:
    query = select(Correction).filter_by(zone_id=zone.id)
    return db.session.scalars(query.order_by(Correction.id.desc()).limit(10)).all()


def exits_of(participant_id: int) -> list[Passage]:
    query = select(Correction).join(CountedOut).where(CountedOut.participant_id == participant_id)
    return [Passage(each.created_at, each.day, each.zone_id, is_entry=False) for each in db.session.scalars(query)]


def _inside(festival: Festival, zone: Zone, today: date) -> list[Any]:
    """In the order in which they are counted out: those in the zones inside it last."""
    tree = tree_of(festival)
    within = [each for each in tree.zones if tree.is_within(each, zone.id)]
    query = select(Position.table()).where(Position.zone_id.in_(within))
    positions = db.session.execute(query.order_by(Position.zone_id != zone.id, Position.since))
    return [each for each in positions if tree.whereabouts(each.zone_id, each.day, today) in within]


def _drop_unnamed(festival: Festival, zone: Zone, inside: list[Any], surplus: int, today: date) -> int:
    """Returns the surplus that is left."""
    tree, named = tree_of(festival), Counter((position.zone_id, position.day) for position in inside)
    for zone_id, day, people in sorted(presence.tallies(festival), key=lambda tally: tally.zone_id != zone.id):
        if tree.is_within(tree.whereabouts(zone_id, day, today), zone.id):
            dropped = min(surplus, people - named[zone_id, day])
            presence.add_unnamed(zone_id, day, -dropped)
            surplus -= dropped
    return surplus
