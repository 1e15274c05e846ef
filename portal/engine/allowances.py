"""What an entitlement allows: quantities, and the spans in which they can be used."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from portal.engine.days import Calendar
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


class Allowance(NamedTuple):
    quantity: int | None
    spans: Spans
    day: date | None = None  # None for an allowance of the whole festival.
    has_hours: bool = False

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
    periods: list[tuple[date | None, int | None, Spans]]
    if terms.per_day:
        quantities = dict.fromkeys(opening, terms.quantity) if terms.by_day is None else dict(terms.by_day)
        periods = [(day, quantities[day], (span,)) for day, span in opening.items() if day in quantities]
    elif terms.schedule:
        periods = [(None, terms.quantity, unite(opening.values()))]
    else:
        periods = [(None, terms.quantity, (Span(NO_START, terms.valid_to or calendar.span.end),))]
    allowances = (
        Allowance(quantity, clip(spans, terms.valid_from, terms.valid_to), day, schedule.has_hours)
        for day, quantity, spans in periods
    )
    return tuple(allowance for allowance in allowances if allowance.spans and allowance.quantity != 0)


def applies_on(allowance: Allowance, day: date, calendar: Calendar) -> bool:
    """Tells whether it is that day's own, or one for the whole festival that is open at some time of that day."""
    if allowance.day:
        return allowance.day == day
    return overlap(allowance.spans, (calendar.span_of(day),))
