"""What an entitlement allows: quantities, and the spans in which they can be used."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from portal.engine.days import Calendar
from portal.engine.on_site import Days
from portal.engine.schedules import EVERY_DAY, Schedule, openings
from portal.engine.spans import NO_START, Span, Spans, clip, overlap, unite

QuantityByDay = tuple[tuple[date, int | None], ...]


@dataclass(frozen=True)
class Terms:
    """How much and when. A quantity of None is unlimited. With `by_day`, a day that it leaves out has none."""

    quantity: int | None = 1
    per_day: bool = False
    by_day: QuantityByDay | None = None
    schedule: Schedule | None = None
    valid_from: datetime | None = None
    valid_to: datetime | None = None
    days: Days | None = None  # It holds on these festival days only.


class Allowance(NamedTuple):
    quantity: int | None
    spans: Spans
    day: date | None = None  # None for an allowance of the whole festival.
    has_hours: bool = False
    on_site: tuple[tuple[date, datetime], ...] = ()  # Where days on site limit it: each of its days, and when it opens.

    @property
    def end(self) -> datetime:
        return self.spans[-1].end

    def is_open(self, at: datetime) -> bool:
        return any(start <= at < end for start, end in self.spans)


@lru_cache(maxsize=4096)
def allowances_of(terms: Terms, calendar: Calendar) -> tuple[Allowance, ...]:
    """Returns one allowance for each day if the terms are daily, otherwise one. It leaves out any that never opens."""
    schedule = terms.schedule or EVERY_DAY
    opening = openings(schedule, calendar)
    if terms.days is not None:
        opening = {day: opening[day] for day in terms.days if day in opening}
    periods: list[tuple[date | None, int | None, Spans]]
    if terms.per_day:
        quantities = dict.fromkeys(opening, terms.quantity) if terms.by_day is None else dict(terms.by_day)
        periods = [(day, quantities[day], (span,)) for day, span in opening.items() if day in quantities]
    elif terms.schedule or terms.days is not None:
        periods = [(None, terms.quantity, unite(opening.values()))]
    else:
        periods = [(None, terms.quantity, (Span(NO_START, terms.valid_to or calendar.span.end),))]
    allowances = (
        Allowance(quantity, clip(spans, terms.valid_from, terms.valid_to), day, schedule.has_hours)
        for day, quantity, spans in periods
    )
    found = tuple(allowance for allowance in allowances if allowance.spans and allowance.quantity != 0)
    return found if terms.days is None else tuple(_with_its_days(allowance, opening) for allowance in found)


def _with_its_days(allowance: Allowance, opening: Mapping[date, Span]) -> Allowance:
    days = [allowance.day] if allowance.day else [day for day in opening if overlap(allowance.spans, (opening[day],))]
    return allowance._replace(on_site=tuple((day, max(opening[day].start, allowance.spans[0].start)) for day in days))


def limit_of(on_site: Days | None, schedule: Schedule | None, calendar: Calendar) -> Days | None:
    """Returns the days of a schedule on which someone is on site, or None if that is all of them."""
    if on_site is None:
        return None
    opening = openings(schedule or EVERY_DAY, calendar)
    days = tuple(day for day in on_site if day in opening)
    return None if len(days) == len(opening) else days


def days_of_gift(on_site: Days, offered: Days | None, calendar: Calendar) -> Days | None:
    """Returns the days of a pass or a daily item from an allocation, or None if that is all of the festival's."""
    return limit_of(tuple(day for day in on_site if offered is None or day in offered), None, calendar)


def applies_on(allowance: Allowance, day: date, calendar: Calendar) -> bool:
    """Tells whether it is that day's own, or one for the whole festival that is open at some time of that day."""
    if allowance.day:
        return allowance.day == day
    return overlap(allowance.spans, (calendar.span_of(day),))
