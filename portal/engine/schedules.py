"""When a schedule is open."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from functools import lru_cache

from portal.engine.days import ONE_DAY, Calendar
from portal.engine.spans import Span


@dataclass(frozen=True)
class Schedule:
    """Dates and weekdays (0 is Sunday) are festival days. Whatever is None sets no limit."""

    first_day: date | None = None
    last_day: date | None = None
    weekdays: frozenset[int] | None = None
    opens: time | None = None
    closes: time | None = None

    @property
    def has_hours(self) -> bool:
        return self.opens is not None or self.closes is not None

    def includes(self, day: date) -> bool:
        in_dates = (self.first_day or day) <= day <= (self.last_day or day)
        return in_dates and (self.weekdays is None or day.isoweekday() % 7 in self.weekdays)


EVERY_DAY = Schedule()


@lru_cache(maxsize=1024)
def openings(schedule: Schedule, calendar: Calendar) -> Mapping[date, Span]:
    """Returns the span that the schedule opens on each festival day that it includes."""
    spans = {day: _opening(schedule, calendar, day) for day in calendar.days if schedule.includes(day)}
    return {day: span for day, span in spans.items() if span.start < span.end}


def _opening(schedule: Schedule, calendar: Calendar, day: date) -> Span:
    start, end = calendar.span_of(day)
    zone, day_starts_at = calendar.clock_of(day)
    opens = day_starts_at if schedule.opens is None else schedule.opens
    opens_on = day if opens >= day_starts_at else day + ONE_DAY
    if schedule.opens is not None:
        start = datetime.combine(opens_on, opens, zone).astimezone(UTC)
    if schedule.closes is not None:
        closes_on = opens_on if schedule.closes > opens else opens_on + ONE_DAY
        end = datetime.combine(closes_on, schedule.closes, zone).astimezone(UTC)
    return Span(start, end)
