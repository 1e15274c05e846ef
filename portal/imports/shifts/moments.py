"""Dates and times as people write them in a shift plan."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum
from functools import cache

from babel.dates import get_month_names

from portal.core.fields import FIRST_YEAR, LAST_YEAR

_WEEKDAY = r"(?:[^\W\d]+[.,]*\s+)?"
_YEAR_FIRST = re.compile(_WEEKDAY + r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T\s]+|$)")
_YEAR_LAST = re.compile(_WEEKDAY + r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?:[,\s]+|$)")
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[^\W\d]{3,9})\.?"
_WITH_MONTH_NAME = (
    re.compile(rf"{_WEEKDAY}{_DAY}[-\s]*{_MONTH}[-,\s]+(?P<year>\d{{4}}|(?<=-)\d\d)(?:[,\s]+|$)"),
    re.compile(rf"{_WEEKDAY}{_MONTH}\s+{_DAY},?\s+(?P<year>\d{{4}})(?:[,\s]+|$)"),
)
_SERIAL = re.compile(r"[3-7]\d{4}")  # A spreadsheet's date that has lost its format.
_SERIAL_ZERO = date(1899, 12, 30)
_TIME = re.compile(r"(\d\d?)(?:[:.hu]?(\d\d)(?::\d\d)?)?\s*(?:([ap])\.?m\.?|h|uhr|uur)?", re.IGNORECASE)


class DateOrder(StrEnum):
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"


def order_of(texts: Iterable[str]) -> DateOrder | None:
    """Tells whether the day or the month comes first in these dates. None if they could be swapped in all of them."""
    pairs = {(int(found[1]), int(found[2])) for text in texts if (found := _YEAR_LAST.match(text))}
    day_first, month_first = any(one > 12 for one, _ in pairs), any(other > 12 for _, other in pairs)
    if day_first != month_first:
        return DateOrder.DAY_FIRST if day_first else DateOrder.MONTH_FIRST
    return DateOrder.DAY_FIRST if all(one == other for one, other in pairs) else None


def split_date(text: str, order: DateOrder) -> tuple[date | None, str]:
    """Returns the date that the text starts with, if any, and the rest.

    Raises ValueError for one that does not exist.
    """
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(text)), ""
    if found := _YEAR_FIRST.match(text):
        year, month, day = map(int, found.groups())
    elif found := _YEAR_LAST.match(text):
        day, month, year = map(int, found.groups())
        day, month = (day, month) if order is DateOrder.DAY_FIRST else (month, day)
        year += 2000 if year < 100 else 0
    elif found := _with_month_name(text):
        day, month, year = int(found["day"]), _months()[found["month"].lower()], int(found["year"])
        year += 2000 if year < 100 else 0
    else:
        return None, text
    if year in (1899, 1900):  # A workbook gives 24:00 and later as a time on one of its first days.
        return None, text[found.end() :] or "24:00"
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(text)
    return date(year, month, day), text[found.end() :]


def _with_month_name(text: str) -> re.Match[str] | None:
    matches = (pattern.match(text) for pattern in _WITH_MONTH_NAME)
    return next((found for found in matches if found and found["month"].lower() in _months()), None)


@cache
def _months() -> dict[str, int]:
    """In full, or cut to three or four letters, or as each language shortens them."""
    return {
        name.lower().rstrip(".")[:length]: number
        for language in ("en", "de", "nl")
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
        for length in (3, 4, None)
    }


def since_midnight(text: str) -> timedelta:
    """Raises ValueError unless it is a time from 0:00 to 24:00."""
    found = _TIME.fullmatch(text)
    if found is None:
        raise ValueError(text)
    hour, minute, half = int(found[1]), int(found[2] or 0), (found[3] or "").lower()
    if minute > 59 or (hour, minute) > (24, 0) or (half and not 1 <= hour <= 12):
        raise ValueError(text)
    return timedelta(hours=hour % 12 + 12 * (half == "p") if half else hour, minutes=minute)
