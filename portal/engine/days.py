"""Festival days: which day an instant counts for, and when each day starts and ends."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from portal.engine.spans import Span

ONE_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    zone: ZoneInfo
    first_day: date
    last_day: date
    day_starts_at: time

    @cached_property
    def days(self) -> tuple[date, ...]:
        return tuple(self.first_day + ONE_DAY * n for n in range((self.last_day - self.first_day).days + 1))

    @cached_property
    def span(self) -> Span:
        return Span(self.span_of(self.first_day).start, self.span_of(self.last_day).end)

    @cached_property
    def day_ends(self) -> tuple[datetime, ...]:
        """Returns when each day ends, in the order of `days`."""
        return tuple(self.span_of(day).end for day in self.days)

    def nearest_day(self, instant: datetime) -> date:
        """Returns the instant's festival day, or else the first or the last."""
        return min(max(self.day_of(instant), self.first_day), self.last_day)

    def instant(self, on: date, at: time) -> datetime:
        """Returns a local date and time in UTC.

        A time that comes twice is the first; a skipped one moves on with the clock.
        """
        return datetime.combine(on, at, self.zone).astimezone(UTC)

    def span_of(self, day: date) -> Span:
        return Span(self.instant(day, self.day_starts_at), self.instant(day + ONE_DAY, self.day_starts_at))

    def day_of(self, instant: datetime) -> date:
        # Compare instants, not clock readings: on the night that clocks go back, those run backwards.
        day = instant.astimezone(self.zone).date()
        return day if instant >= self.instant(day, self.day_starts_at) else day - ONE_DAY
