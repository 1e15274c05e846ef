"""Nested zones: what lies inside what, and where people are."""

from collections.abc import Collection, Iterable
from datetime import date, datetime
from typing import NamedTuple


class Zone(NamedTuple):
    id: int
    name: str
    parent_id: int | None = None
    capacity: int | None = None
    overnight: bool = False
    restricted: bool = False
    code: str | None = None
    description: str | None = None


class Place(NamedTuple):
    """Where someone was last put, and when."""

    zone_id: int | None
    day: date
    since: datetime


class Passage(NamedTuple):
    """An entry to a zone, or an exit from it."""

    at: datetime
    day: date
    zone_id: int
    is_entry: bool


class ZoneTree:
    def __init__(self, zones: Iterable[Zone]) -> None:
        self.zones = {zone.id: zone for zone in zones}

    def path(self, zone_id: int | None) -> list[Zone]:
        """Returns the zone and all that it lies inside, from the inside out."""
        path: list[Zone] = []
        while zone_id in self.zones:
            path.append(self.zones[zone_id])
            zone_id = path[-1].parent_id
        return path

    def is_within(self, zone_id: int | None, outer_id: int | None) -> bool:
        return any(zone.id == outer_id for zone in self.path(zone_id))

    def opens(self, pass_zone_ids: Collection[int], zone_id: int) -> bool:
        """Tells whether a pass for these zones opens a zone. It reaches inwards, and stops at a restricted zone."""
        for zone in self.path(zone_id):
            if zone.id in pass_zone_ids:
                return True
            if zone.restricted:
                return False
        return False

    def whereabouts(self, zone_id: int | None, entered_on: date | None, today: date) -> int | None:
        """Returns where someone is who was last seen in a zone. When the day ends, only overnight zones keep people."""
        lapsed = entered_on is None or entered_on < today
        return next((zone.id for zone in self.path(zone_id) if zone.overnight or not lapsed), None)

    def place_after(self, passages: Iterable[Passage]) -> Place | None:
        """Returns where one person's passages, oldest first, leave them."""
        place = None
        for at, day, zone_id, is_entry in passages:
            if is_entry:
                place = Place(zone_id, day, at)
            elif place and self.is_within(self.whereabouts(place.zone_id, place.day, day), zone_id):
                place = Place(self.zones[zone_id].parent_id, day, at)
        return place

    def occupancy(self, tallies: Iterable[tuple[int, date, int]], today: date) -> dict[int, int]:
        """Counts people in each zone and those inside it, from how many were last seen in each zone on each day."""
        counts = dict.fromkeys(self.zones, 0)
        for zone_id, day, people in tallies:
            for zone in self.path(self.whereabouts(zone_id, day, today)):
                counts[zone.id] += people
        return {zone_id: max(0, count) for zone_id, count in counts.items()}
