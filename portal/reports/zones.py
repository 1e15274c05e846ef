"""How full each zone is and has been, and who is inside."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache

from sqlalchemy import select

from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.engine.days import Calendar
from portal.engine.on_site import stretches
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.reports.filters import DayFilter
from portal.reports.occupancy import Peak, Slot, peaks_in
from portal.reports.queries import instant_of, rows_of
from portal.reports.scopes import Scope
from portal.reports.shapes import MOST_SERIES, Cell, Chart, Person, Report, Series, Table, percent
from portal.zones import presence
from portal.zones.models import Position, Zone
from portal.zones.zones import outline, tree_of


class ZoneFilter(DayFilter):
    zone_id: Id | None = None


def zones(festival: Festival, wanted: ZoneFilter, now: datetime) -> Report:
    tree, today = tree_of(festival), festival.calendar.day_of(now)
    if wanted.zone_id:
        Zone.referenced(festival.id, wanted.zone_id, "zone_id")
    shown = [
        zone for _depth, zone in outline(festival) if not wanted.zone_id or tree.is_within(zone.id, wanted.zone_id)
    ]
    scope = Scope(festival, wanted)
    slots = _slots(festival.calendar, wanted.day, scope, now) if shown else []
    runs = stretches({slot.day for slot in slots})  # A sub-event's days need not adjoin.
    peaks = [each for first, last in runs for each in peaks_in(festival, [s for s in slots if first <= s.day <= last])]
    inside = presence.occupancy(festival, today)
    series = [Series(zone.name, [each[zone.id].people for each in peaks]) for zone in shown]
    busiest = sorted(series, key=lambda each: -max(filter(None, each.values), default=0))[:MOST_SERIES]
    times = [instant_of(slot.start) for slot in slots]
    outermost = [zone for zone in shown if zone.id == wanted.zone_id or zone.parent_zone_id is None]
    roll_call = _roll_call(festival, {zone.id for zone in shown}, today, sum(inside[zone.id] for zone in outermost))
    over_time: list[list[Cell]] = [[at, *(each.values[n] for each in series)] for n, at in enumerate(times)]
    now_rows: list[list[Cell]] = [
        [z.name, inside[z.id], z.capacity, percent(inside[z.id], z.capacity or 0)] for z in shown
    ]
    return Report(
        [(zone.name, inside[zone.id]) for zone in shown[:6]],
        [Chart(_("People inside"), "lines", times, [each for each in busiest if any(each.values)])],
        [
            Table("now", _("Now"), [_("Zone"), _("Inside"), _("Capacity"), _("Full")], now_rows),
            _peaks(shown, slots, peaks),
            roll_call,
            Table("over-time", _("Most inside, over time"), [_("From"), *(z.name for z in shown)], over_time),
        ],
        "" if shown else _("There are no zones yet."),
    )


def _slots(calendar: Calendar, day: date | None, scope: Scope, now: datetime) -> list[Slot]:
    """Up to now. Before the festival that is today, when gates are tried."""
    today = calendar.day_of(now)
    days = [day] if day else [each for each in calendar.days if each <= today] or [today]
    days = list(filter(scope.covers, days))
    step = 900 if len(days) <= 2 else 3600 if len(days) <= 14 else 6 * 3600
    slots = []
    for each in days:
        start, end = (int(instant.timestamp()) for instant in calendar.span_of(each))
        slots += [Slot(each, at, min(at + step, end)) for at in range(start, end, step) if at <= now.timestamp()]
    return slots


def _peaks(shown: Sequence[Zone], slots: Sequence[Slot], peaks: Sequence[dict[int, Peak]]) -> Table:
    rows: list[list[Cell]] = []
    for zone in shown:
        highest: dict[date, Peak] = {}
        for slot, each in zip(slots, peaks, strict=True):
            if each[zone.id].people > highest.get(slot.day, Peak(0, 0)).people:
                highest[slot.day] = each[zone.id]
        rows += [
            [zone.name, day, instant_of(peak.at), peak.people, percent(peak.people, zone.capacity or 0)]
            for day, peak in highest.items()
        ]
    headings = [_("Zone"), _("Day"), _("At"), _("Peak"), _("Full")]
    return Table("peaks", _("Peaks"), headings, rows, if_empty=_("Nobody has been scanned in."))


def _roll_call(festival: Festival, zone_ids: set[int], today: date, counted: int) -> Table:
    tree = tree_of(festival)
    whereabouts = cache(lambda zone_id, day: tree.whereabouts(zone_id, day, today))
    query = select(Participant.id, Participant.name, Participant.affiliation, Position.zone_id, Position.day)
    query = query.add_columns(Position.since).join(Position).where(Position.zone_id.in_(zone_ids))
    rows = [
        (Person(person, name), affiliation, tree.zones[place].name, since)
        for person, name, affiliation, zone_id, day, since in rows_of(query.order_by(Participant.sort_name))
        if (place := whereabouts(zone_id, day)) in zone_ids
    ]
    unnamed = counted - len(rows)
    return Table(
        "roll-call",
        _("Roll call: inside now"),
        [_("Name"), _("Affiliation"), _("Zone"), _("Since")],
        rows,
        note=_("A head count found %(number)s more, who were not scanned.", number=unnamed) if unnamed > 0 else "",
        if_empty=_("Nobody is inside."),
    )
