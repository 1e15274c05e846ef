"""How long someone works on each festival day."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date, timedelta

from portal.engine.days import Calendar
from portal.engine.spans import Span, clip, unite

MinutesByDay = tuple[tuple[date, int], ...]


def minutes_by_day(shifts: Iterable[Span], calendar: Calendar) -> MinutesByDay:
    """Counts each day's whole minutes of work. Overlaps count once, and a shift is split where the day starts."""
    worked: dict[date, timedelta] = {}
    for start, end in clip(unite(shifts), *calendar.span):
        while start < end:
            index = bisect_right(calendar.day_ends, start)
            day, until = calendar.days[index], min(end, calendar.day_ends[index])
            worked[day] = worked.get(day, timedelta()) + (until - start)
            start = until
    return tuple((day, elapsed // timedelta(minutes=1)) for day, elapsed in worked.items())
