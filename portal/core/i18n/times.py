"""Instants and days in words, always in the festival's time zone."""

from datetime import date, datetime, timedelta
from functools import lru_cache

from babel import dates

from portal.core.i18n.languages import ENGLISH, current_language
from portal.engine.days import Calendar


def short_time(instant: datetime, calendar: Calendar, now: datetime) -> str:
    """Words an instant as "12:41" where that says enough, and otherwise with its date."""
    return clock_time(instant, calendar) if is_near(instant, calendar, now) else long_time(instant, calendar)


def is_near(instant: datetime, calendar: Calendar, now: datetime) -> bool:
    """Tells whether an instant lies in the current festival day, and so near that its time cannot be mistaken."""
    return calendar.span_of(calendar.day_of(now)).holds(instant) and abs(instant - now) < timedelta(hours=20)


def clock_time(instant: datetime, calendar: Calendar) -> str:
    return instant.astimezone(calendar.zone).strftime("%H:%M")


def long_time(instant: datetime, calendar: Calendar) -> str:
    return f"{short_day(instant.astimezone(calendar.zone).date())} {clock_time(instant, calendar)}"


def short_day(day: date) -> str:
    return _short_day(day, current_language())


def weekday(day: date) -> str:
    return str(dates.get_day_names(locale=current_language())[day.weekday()])


def full_day(day: date) -> str:
    """Writes a day with its year, for one that may lie outside the festival."""
    language = current_language()
    return day.isoformat() if language == ENGLISH else dates.format_date(day, "medium", locale=language)


def day_range(first: date, last: date) -> str:
    language = current_language()
    return dates.format_interval(first, last, "yMMMd", locale="en_GB" if language == ENGLISH else language)


@lru_cache(maxsize=512)
def _short_day(day: date, language: str) -> str:
    """Babel is slow, and a festival has few days."""
    if language == ENGLISH:
        return dates.format_date(day, "EEE d MMM", locale=language)
    return dates.format_skeleton("MMMEd", day, locale=language)
