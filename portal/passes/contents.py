"""What someone holds, day by day, and the shifts ahead of them, as their own page shows it."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n import times
from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.holdings import Balance, Holding, total
from portal.engine.scans.facts import Item
from portal.engine.spans import Span, Spans, clip, unite
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of
from portal.entitlements.models import Item as StoredItem
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.shifts.models import WORKED, Assignment, Location, Shift


class HeldItem(NamedTuple):
    item: Item
    quantity: int | None  # None for a pass, and for what is unlimited.
    left: int | None
    spans: Spans  # Empty if it is good at any time.


class OwnShift(NamedTuple):
    title: str
    starts_at: datetime
    ends_at: datetime
    report_at: datetime | None
    place: str | None
    instructions: str | None


def shifts_ahead(participant_ids: Collection[int], now: datetime) -> dict[int, list[OwnShift]]:
    """Returns each one's approved shifts that have not ended, by start."""
    told = (Shift.title, Shift.starts_at, Shift.ends_at, Shift.report_at, Location.name, Shift.instructions)
    query = select(Assignment.participant_id, *told).select_from(Assignment).join(Shift).outerjoin(Location)
    query = query.where(Assignment.participant_id.in_(participant_ids), Assignment.status.in_(WORKED))
    shifts: dict[int, list[OwnShift]] = defaultdict(list)
    for id_, *facts in db.session.execute(query.where(Shift.ends_at > now).order_by(Shift.starts_at, Shift.id)):
        shifts[id_].append(OwnShift._make(facts))
    return shifts


@cached_with_setup
def descriptions_of(festival: Festival) -> dict[int, str]:
    """Returns the descriptions of the items that have one."""
    return {item.id: item.description for item in StoredItem.all_of(festival.id) if item.description}


def lines_by_day(festival: Festival, participant_id: int, now: datetime) -> dict[date | None, list[HeldItem]]:
    """Returns what someone holds today and on the days to come. Under None stands what is not by the day."""
    return lines_of(festival, holdings_of(festival, participant_id), now)


def lines_of(festival: Festival, holdings: Mapping[int, Holding], now: datetime) -> dict[date | None, list[HeldItem]]:
    catalogue = catalogue_of(festival)
    today = catalogue.calendar.day_of(now)
    lines: dict[date | None, list[HeldItem]] = defaultdict(list)
    for item_id, holding in holdings.items():
        by_day: dict[date | None, list[Balance]] = defaultdict(list)
        for balance in holding.balances:
            by_day[balance.allowance.day].append(balance)
        for day, balances in by_day.items():
            if day is None or day >= today:
                lines[day].append(_line(catalogue.items[item_id], holding, balances, catalogue.calendar, today))
    return {day: lines[day] for day in sorted(lines, key=lambda day: day or date.min)}


def span_in_words(span: Span, calendar: Calendar, day: date | None) -> str:
    """Words when something can be used. Under a day's heading, that needs no date, and whole days need no times."""
    if day:
        return f"{times.clock_time(span.start, calendar)}–{times.clock_time(span.end, calendar)}"
    if days := _whole_days(span, calendar):
        return day_lists.in_words(days)
    start = times.long_time(span.start, calendar) if span.start.year > 1970 else ""
    end = times.long_time if (span.end - span.start).days else times.clock_time
    return f"{start} – {end(span.end, calendar)}".strip()


def _whole_days(span: Span, calendar: Calendar) -> list[date]:
    """Returns the festival days that a span consists of, or none if it starts or ends within one."""
    days = [day for day, end in zip(calendar.days, calendar.day_ends, strict=True) if span.start < end <= span.end]
    return days if days and span == (calendar.span_of(days[0]).start, calendar.span_of(days[-1]).end) else []


def _line(item: Item, holding: Holding, balances: list[Balance], calendar: Calendar, today: date) -> HeldItem:
    day = balances[0].allowance.day
    period = calendar.span_of(day) if day else calendar.span
    opening = unite(span for balance in balances for span in balance.allowance.spans)
    spans = () if clip(opening, *period) == (period,) else clip(opening, *period) or opening
    if item.item_type is ItemType.ACCESS:
        return HeldItem(item, None, None, spans)
    left = total(balance.left for balance in balances)
    if left is not None and day in (None, today):
        left = max(0, left - len(holding.loans))
    return HeldItem(item, total(balance.allowance.quantity for balance in balances), left, spans)
