"""Instants and days in words, always in the festival's time zone."""

from datetime import date, datetime, timedelta

from babel import dates
from flask_babel import get_locale

from portal.engine.days import Calendar


def short_time(instant: datetime, calendar: Calendar, now: datetime) -> str:
    """ "12:41" within the current festival day, otherwise with the date."""
    today = calendar.span_of(calendar.day_of(now))
    is_plain = today.holds(instant) and abs(instant - now) < timedelta(hours=20)
    return clock_time(instant, calendar) if is_plain else long_time(instant, calendar)


def clock_time(instant: datetime, calendar: Calendar) -> str:
    return instant.astimezone(calendar.zone).strftime("%H:%M")


def long_time(instant: datetime, calendar: Calendar) -> str:
    return f"{short_day(instant.astimezone(calendar.zone).date())} {clock_time(instant, calendar)}"


def short_day(day: date) -> str:
    return dates.format_date(day, "EEE d MMM", locale=get_locale() or "en")


def day_range(first: date, last: date) -> str:
    locale = str(get_locale() or "en")
    return dates.format_interval(first, last, "yMMMd", locale="en_GB" if locale == "en" else locale)
