"""Replays entries, exits and head counts to find how full each zone has been."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import select, union

from portal.core.db.database import db
from portal.engine.enums import Action
from portal.engine.zones import ZoneTree
from portal.festivals.models import Festival
from portal.participants import merged
from portal.participants.models import Participant
from portal.reports.queries import SCAN_STANDS, rows_of, seconds_of
from portal.scanning.models import Scan
from portal.zones.models import Correction, CountedOut, Zone
from portal.zones.zones import tree_of


class Slot(NamedTuple):
    """A stretch of one festival day, in seconds since 1970."""

    day: date
    start: int
    end: int


class Peak(NamedTuple):
    people: int
    at: int


Event = tuple[int, int, Callable[[], None]]  # It comes before the scans of that second. Then its rank, and its deed.


class Site:
    """Where everyone is, as the replay moves on."""

    def __init__(self, tree: ZoneTree) -> None:
        self.tree = tree
        self.paths = {zone_id: frozenset(zone.id for zone in tree.path(zone_id)) for zone_id in (None, *tree.zones)}
        self.places: dict[int, int | None] = {}
        self.unnamed: Counter[int] = Counter()  # Counted by an organiser, but never scanned.
        self.counts = dict.fromkeys(tree.zones, 0)
        self.peaks: dict[int, Peak] = {}

    def watch(self, into: dict[int, Peak], at: int) -> None:
        into.update((zone_id, Peak(people, at)) for zone_id, people in self.counts.items())
        self.peaks = into

    def put(self, person: int, zone_id: int | None, at: int) -> None:
        self._shift(self.places.get(person), zone_id, 1, at)
        self.places[person] = zone_id

    def leave(self, person: int, zone_id: int, at: int) -> None:
        if zone_id in self.paths[self.places.get(person)]:
            self.put(person, self.tree.zones[zone_id].parent_id, at)

    def correct(self, zone_id: int, change: int, counted_out: Sequence[int], at: int) -> None:
        for person in counted_out:
            self.leave(person, zone_id, at)
        change += len(counted_out)
        for inner in sorted({zone_id, *self.unnamed}, key=lambda each: each != zone_id):
            if zone_id in self.paths[inner]:
                step = max(change, -self.unnamed[inner])
                self.unnamed[inner] += step
                self._shift(None, inner, step, at)
                change -= step

    def end_day(self) -> None:
        kept = {zone_id: self.tree.whereabouts(zone_id, None, date.min) for zone_id in self.paths}
        self.places = {person: kept[zone_id] for person, zone_id in self.places.items() if kept[zone_id]}
        unnamed, self.unnamed = self.unnamed, Counter()
        for zone_id, people in unnamed.items():
            if shelter := kept[zone_id]:
                self.unnamed[shelter] += people
        tallies = Counter(filter(None, self.places.values())) + self.unnamed
        self.counts = self.tree.occupancy(((id_, date.min, people) for id_, people in tallies.items()), date.min)
        self.peaks = {}

    def _shift(self, before: int | None, after: int | None, people: int, at: int) -> None:
        left, joined, counts = self.paths[before], self.paths[after], self.counts
        for zone_id in left - joined:
            counts[zone_id] -= people
        for zone_id in joined - left:
            counts[zone_id] += people
            if self.peaks and counts[zone_id] > self.peaks[zone_id].people:
                self.peaks[zone_id] = Peak(counts[zone_id], at)


def peaks_in(festival: Festival, slots: Sequence[Slot]) -> list[dict[int, Peak]]:
    """Finds the most people that each zone held, and when it first did, for each of some adjoining slots."""
    if not slots:
        return []
    site, calendar = Site(tree_of(festival)), festival.calendar
    # Only an overnight zone remembers earlier days.
    remembers = any(zone.overnight for zone in site.tree.zones.values())
    since = None if remembers else calendar.span_of(slots[0].day).start
    peaks: list[dict[int, Peak]] = [{} for _slot in slots]
    events: list[Event] = [
        (s.start, 2, partial(site.watch, each, s.start)) for s, each in zip(slots, peaks, strict=True)
    ]
    events += _changes_of_day(festival, site, slots[-1].day)
    events += _corrections_and_deletions(festival, site)
    waiting = deque(sorted((event for event in events if event[0] < slots[-1].end), key=lambda event: event[:2]))
    heirs, next_event = _heirs(festival), 0
    for at, person, zone_id, is_entry in _passages(festival, since, calendar.span_of(slots[-1].day).end):
        if at >= next_event:
            while waiting and waiting[0][0] <= at:
                waiting.popleft()[2]()
            next_event = waiting[0][0] if waiting else 2**62
        if not is_entry:
            site.leave(person, zone_id, at)
        elif site.places.get(person) != zone_id:
            site.put(person, heirs[zone_id], at)
    for *_when, happen in waiting:
        happen()
    return peaks


def _passages(festival: Festival, since: datetime | None, until: datetime) -> Iterator[tuple[int, int, int, bool]]:
    query = select(seconds_of(Scan.scanned_at), Scan.participant_id, Scan.zone_id, Scan.scan_type == Action.ACCESS_IN)
    query = query.where(Scan.festival_id == festival.id, Scan.scanned_at < until, SCAN_STANDS)
    query = query.where(Scan.zone_id.is_not(None), Scan.scan_type.in_([Action.ACCESS_IN, Action.ACCESS_OUT]))
    query = query.where(Scan.scanned_at >= since) if since else query
    survivors = merged.survivors(festival.id)
    with db.session.connection().execute(query.order_by(Scan.scanned_at, Scan.id)) as result:
        rows: Any = result.cursor  # The driver's plain tuples, which halves the replay's time.
        if survivors:
            rows = ((at, survivors.get(person, person), zone_id, is_entry) for at, person, zone_id, is_entry in rows)
        yield from rows


def _changes_of_day(festival: Festival, site: Site, last: date) -> list[Event]:
    """Outside the festival, only the end of a day on which something happened changes anything."""
    calendar = festival.calendar
    scanned = select(Scan.day).where(Scan.festival_id == festival.id)
    others = union(
        scanned.where(Scan.scanned_at < calendar.span.start),
        scanned.where(Scan.scanned_at >= calendar.span.end),
        select(Correction.day).filter_by(festival_id=festival.id),
    )
    days = {*calendar.days, *db.session.scalars(others)}
    return [(int(calendar.span_of(day).end.timestamp()), 1, site.end_day) for day in days if day < last]


def _corrections_and_deletions(festival: Festival, site: Site) -> Iterable[Event]:
    counted_out: dict[int, list[int]] = {}
    outs = select(CountedOut.correction_id, CountedOut.participant_id).join(Correction)
    for correction_id, person in rows_of(outs.where(Correction.festival_id == festival.id)):
        counted_out.setdefault(correction_id, []).append(person)
    for each in Correction.all_of(festival.id):
        if each.zone_id in site.counts:
            at, change = int(each.created_at.timestamp()), each.count - each.count_before
            yield at + 1, 0, partial(site.correct, each.zone_id, change, counted_out.get(each.id, ()), at)
    deleted = select(Participant.id, seconds_of(Participant.deleted_at)).filter_by(festival_id=festival.id)
    for person, at in rows_of(deleted.where(Participant.deleted_at.is_not(None), Participant.merged_into_id.is_(None))):
        yield at + 1, 0, partial(site.put, person, None, at)


def _heirs(festival: Festival) -> dict[int, int | None]:
    """Each zone itself, or for a deleted one the nearest around it that is left."""
    parents = dict(rows_of(select(Zone.id, Zone.parent_zone_id).filter_by(festival_id=festival.id)))
    living = tree_of(festival).zones

    def heir(zone_id: int | None) -> int | None:
        return zone_id if zone_id is None or zone_id in living else heir(parents[zone_id])

    return {zone_id: heir(zone_id) for zone_id in parents}
