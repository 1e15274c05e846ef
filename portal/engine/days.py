"""Festival days: which day an instant counts for, and when each day starts and ends."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from portal.engine.spans import Span

ONE_DAY = timedelta(days=1)


class EarlierDays(NamedTuple):
    """How the days up to `last_day` were cut, before the time zone or the day's start was changed during that one.

    They stay so, or a scan that was booked on Friday would lie in Saturday.
    """

    last_day: date
    zone: ZoneInfo
    day_starts_at: time


@dataclass(frozen=True)
class Calendar:
    zone: ZoneInfo
    first_day: date
    last_day: date
    day_starts_at: time
    earlier: tuple[EarlierDays, ...] = ()  # The oldest first.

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
        return Span(self._start_of(day), self._start_of(day + ONE_DAY))

    def day_of(self, instant: datetime) -> date:
        # Compare instants, not clock readings: on the night that clocks go back, those run backwards.
        day = instant.astimezone(self.zone).date()
        if not self.earlier:
            return day if instant >= self._start_of(day) else day - ONE_DAY
        day += 2 * ONE_DAY  # No two time zones are further apart.
        while instant < self._start_of(day):
            day -= ONE_DAY
        return day

    def clock_of(self, day: date) -> tuple[ZoneInfo, time]:
        """Returns the time zone of a day's opening hours, and the time at which the day starts.

        Hours follow a corrected time zone from the day of the correction.
        """
        zone = next((each.zone for each in self.earlier if day < each.last_day), self.zone)
        return zone, next((each for each in self.earlier if day <= each.last_day), self).day_starts_at

    def _start_of(self, day: date) -> datetime:
        if not self.earlier:
            return self.instant(day, self.day_starts_at)
        cut = next((each for each in self.earlier if day <= each.last_day + ONE_DAY), self)
        starts = [(each.last_day + ONE_DAY, each) for each in self.earlier if each.last_day < day]
        return max(datetime.combine(on, by.day_starts_at, by.zone).astimezone(UTC) for on, by in [(day, cut), *starts])
