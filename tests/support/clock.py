"""The test festival's days and times."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from portal.engine.days import Calendar

OSLO = ZoneInfo("Europe/Oslo")
DAYS = {name: date(2027, 7, 14 + n) for n, name in enumerate(["Wed", "Thu", "Fri", "Sat", "Sun", "Mon"])}
THU, FRI, SAT, SUN = (DAYS[name] for name in ("Thu", "Fri", "Sat", "Sun"))
CALENDAR = Calendar(OSLO, THU, SUN, time(6))


def oslo(when):
    """From "Sat 23:00" or "2027-07-08 12:00"."""
    day, clock = when.split()
    return datetime.combine(DAYS.get(day) or date.fromisoformat(day), time.fromisoformat(clock), OSLO).astimezone(UTC)


def today_and_around():
    """A first day, a last day and a day's start in UTC, for a real clock. No test runs across the change of day."""
    now = datetime.now(UTC)
    return *((now + timedelta(days=days)).date().isoformat() for days in (-2, 2)), f"{(now.hour + 12) % 24:02}:00"
