"""Reads a recurrence rule (RFC 5545) into days."""

import re
from calendar import isleap
from datetime import MAXYEAR, UTC, date, datetime, time
from itertools import takewhile

from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.engine.days import Calendar

WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")

_WEEKDAY = f"(?:{'|'.join(WEEKDAYS)})"
_WHOLE = "0*[1-9][0-9]{0,5}"
_TO_31, _TO_53 = "0?[1-9]|[12][0-9]|3[01]", "0?[1-9]|[1-4][0-9]|5[0-3]"
_TO_366 = "0{0,2}[1-9]|0?[1-9][0-9]|[12][0-9][0-9]|3[0-5][0-9]|36[0-6]"
_SINGLE = {
    "FREQ": "DAILY|WEEKLY|MONTHLY|YEARLY",
    "INTERVAL": _WHOLE,
    "COUNT": _WHOLE,
    "UNTIL": "[0-9]{8}(T[0-9]{6}Z?)?",
    "WKST": _WEEKDAY,
}
_TIMES = {"BYHOUR": "[01]?[0-9]|2[0-3]", "BYMINUTE": "[0-5]?[0-9]", "BYSECOND": "[0-5]?[0-9]|60"}
_LISTS = {
    "BYDAY": f"([+-]?({_TO_53}))?{_WEEKDAY}",
    "BYMONTHDAY": f"[+-]?({_TO_31})",
    "BYYEARDAY": f"[+-]?({_TO_366})",
    "BYWEEKNO": f"[+-]?({_TO_53})",
    "BYMONTH": "0?[1-9]|1[0-2]",
    "BYSETPOS": f"[+-]?({_TO_366})",
    **_TIMES,
}


def days_of(rule: str, first_day: date, calendar: Calendar) -> list[date]:
    """Returns the rule's days from `first_day` up to the festival's last, or refuses the field `rrule`."""
    from dateutil.rrule import rrulestr

    parts = _parts(rule)
    last_day = min(calendar.last_day, _until(parts["UNTIL"], calendar)) if "UNTIL" in parts else calendar.last_day
    text = ";".join(f"{name}={value}" for name, value in parts.items() if name != "UNTIL" and name not in _TIMES)
    start = datetime.combine(first_day.replace(year=_last_year_like(first_day.year)), time())
    try:
        offsets = (each - start for each in rrulestr(text, dtstart=start))
        return [first_day + each for each in takewhile(lambda each: each <= last_day - first_day, offsets)]
    except (ValueError, IndexError, OverflowError):  # Such as the ninth Monday of a month.
        raise _unreadable(rule) from None


def _last_year_like(year: int) -> int:
    """Returns the last year that dates can have whose calendar is the same, as are its neighbours'.

    dateutil looks for a rule's next day until the years run out. From here that takes a moment, also for a rule that
    has no day, such as every 30 February.
    """

    def shape(each: int) -> tuple[int, ...]:
        return date(each, 1, 1).weekday(), *(isleap(each + step) for step in (-1, 0, 1, 2))

    return next(each for each in range(MAXYEAR - 4, year - 1, -1) if shape(each) == shape(year))


def _parts(rule: str) -> dict[str, str]:
    parts: dict[str, str] = {}
    for part in filter(None, rule.upper().removeprefix("RRULE:").split(";")):
        name, _equals, value = (each.strip() for each in part.partition("="))
        is_too_often = (
            value in ("HOURLY", "MINUTELY", "SECONDLY") if name == "FREQ" else name in _TIMES and "," in value
        )
        if is_too_often:
            raise invalid("rrule", _("This rule recurs more than daily. A series has at most one sub-event a day."))
        pattern, values = (_LISTS[name], value.split(",")) if name in _LISTS else (_SINGLE.get(name), [value])
        if name in parts or pattern is None or not all(re.fullmatch(pattern, each) for each in values):
            raise _unreadable(part)
        parts[name] = value
    if "FREQ" not in parts:
        raise invalid("rrule", _("Say how often it recurs, as in FREQ=WEEKLY;BYDAY=SA."))
    if "COUNT" in parts and "UNTIL" in parts:
        raise invalid("rrule", _("A rule ends by COUNT or by UNTIL, not by both."))
    return parts


def _until(value: str, calendar: Calendar) -> date:
    try:
        moment = datetime.fromisoformat(value)
        return (moment.astimezone(calendar.zone) if moment.tzinfo is UTC else moment).date()
    except (ValueError, OverflowError):
        raise _unreadable(f"UNTIL={value}") from None


def _unreadable(part: str) -> Problem:
    message = _("“%(part)s” cannot be read as a recurrence rule. An example is FREQ=WEEKLY;BYDAY=SA.", part=part)
    return invalid("rrule", message)
