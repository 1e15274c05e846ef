"""Dates and times as people write them in a list."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta, timezone
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from babel.dates import get_day_names, get_month_names

from portal.core.fields import FIRST_YEAR, LAST_YEAR
from portal.core.i18n.folding import fold

_LANGUAGES = ("en", "de", "de_AT", "nl", "fr", "es", "it", "pt", "nb", "da", "sv")
_OLDEST_AGE = 125

_WEEKDAY = r"(?:[^\W\d]+[.,]*\s+(?:(?:the|den|der|le|el)\s+)?)?"
_THEN = r"(?:\s*\([^\W\d]+\.?\))?(?:T(?=\d)|[,\s]+(?:(?:at|um|om|à|kl\.?|-)\s+)?|$)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|e|\.)?"
_MONTH = r"(?P<month>[^\W\d]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|'?\d\d(?=$|,|\s+\d))"  # In "16 Jul 10:00" and "16 Jul 9 pm" there is none.
_YEAR_FIRST = re.compile(rf"{_WEEKDAY}(\d{{4}})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?{_THEN}")
_COMPACT = re.compile(rf"(19\d\d|20\d\d)([01]\d)([0-3]\d){_THEN}")
_YEAR_LAST = re.compile(rf"{_WEEKDAY}(\d\d?)(?:[-/.] ?| )(\d\d?)(?:[-/.] ?| (?=\d{{4}}))(\d{{4}}|\d\d)\.?{_THEN}")
_NO_YEAR = re.compile(rf"{_WEEKDAY}(\d\d?)(?:/|\. ?(?=\d\d?\.(?!\d)))(\d\d?)\.?{_THEN}")  # Unlike a time.
_ONLY_DAY_AND_MONTH = re.compile(rf"{_WEEKDAY}(\d\d?)[-.](\d\d?)$")  # "16.07" or "16-7", where a date is expected.
_WITH_MONTH_NAME = [
    re.compile(pattern + _THEN, re.IGNORECASE)
    for pattern in (
        rf"{_WEEKDAY}{_DAY}[-/\s]*(?:(?:of|de)\s+)?{_MONTH}(?:[-/,\s]*(?:del?\s+)?{_YEAR})?",
        rf"{_WEEKDAY}{_MONTH}[-/\s]*{_DAY}(?:[-/,\s]+{_YEAR})?",
        rf"(?P<year>\d{{4}})[-/\s]+{_MONTH}[-/\s]+{_DAY}",
    )
]
_SERIAL = re.compile(r"([3-7]\d{4})(?:[.,](\d+))?")  # A spreadsheet's date that has lost its format.
_SERIAL_ZERO = date(1899, 12, 30)
_TIME = re.compile(
    r"(?:kl\.? ?)?(\d\d?)(?:(?:[:.,]| ?[hu] ?)?(\d\d)(?::\d\d(?:\.\d+)?)?)?\s*(?:([ap])\.? ?m?\.?|h|hrs?|u|uhr|uur)?",
    re.IGNORECASE,
)
_NAMED_TIMES = {
    **dict.fromkeys(("noon", "midday", "12 noon", "mittag", "midi"), "12:00"),
    **dict.fromkeys(("midnight", "mitternacht", "middernacht", "minuit", "medianoche", "midnatt", "midnat"), "24:00"),
}
_OFFSET = re.compile(r"(.*\d:\d\d(?:\.\d+)?) ?(?:Z|UTC|GMT|(?:UTC|GMT)?([-+])(0\d|1[0-4]|\d)(?::?([0-5]\d))?)")


class DateOrder(StrEnum):
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"


class _Written(NamedTuple):
    year: str  # Four digits, two, or none.
    month: int
    day: int
    rest: str


def order_of(texts: Iterable[str], dates_only: bool = False) -> DateOrder | None:
    """Tells whether the day or the month comes first in these dates. None if they could be swapped in all of them.

    With `dates_only`, none of the texts is a time, so "07.08" is a date.
    """
    pairs = {(int(found[1]), int(found[2])) for text in texts if (found := _swappable(text, dates_only))}
    day_first, month_first = any(one > 12 for one, _ in pairs), any(other > 12 for _, other in pairs)
    if day_first != month_first:
        return DateOrder.DAY_FIRST if day_first else DateOrder.MONTH_FIRST
    return DateOrder.DAY_FIRST if all(one == other for one, other in pairs) else None


def split_date(
    text: str, order: DateOrder, near: date | None = None, dates_only: bool = False
) -> tuple[date | None, str]:
    """Returns the date that the text starts with, if any, and the rest.

    A date without a year is the one closest to `near`, and no date without that. Raises ValueError for one that does
    not exist.
    """
    if serial := _SERIAL.fullmatch(text):
        days, minutes = divmod(round(float(f"0.{serial[2] or 0}") * 1440), 1440)
        rest = "{}:{:02}".format(*divmod(minutes, 60)) if serial[2] else ""
        return _SERIAL_ZERO + timedelta(days=int(serial[1]) + days), rest
    written = _written(text, order, dates_only)
    if written is None:
        return None, text
    if not written.year:
        return (_closest(written, near), written.rest) if near else (None, text)
    year = int(written.year) + (2000 if len(written.year) == 2 else 0)
    if year in (1899, 1900):  # A workbook gives 24:00 and later as a time on one of its first days.
        return None, written.rest or "24:00"
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(text)
    return date(year, written.month, written.day), written.rest


def read_birth_date(text: str, order: DateOrder, today: date) -> date:
    """Raises ValueError unless it is a whole date on which someone alive can have been born."""
    if re.fullmatch(r"[1-4]\d{4}", text):
        born = _SERIAL_ZERO + timedelta(days=int(text))
    elif (written := _written(text, order, dates_only=True)) and written.year:
        year = int(written.year)
        if len(written.year) == 2:
            year += 2000 if (2000 + year, written.month, written.day) <= today.timetuple()[:3] else 1900
        born = date(year, written.month, written.day)
    else:
        raise ValueError(text)
    if born > today or born.year < today.year - _OLDEST_AGE:
        raise ValueError(text)
    return born


def weekday_of(text: str) -> int | None:
    """Returns 0 for a word for Monday, up to 6 for Sunday."""
    return _weekdays().get(fold(text).strip(" ."))


def since_midnight(text: str) -> timedelta:
    """Raises ValueError unless it is a time from 0:00 to 24:00."""
    found = _TIME.fullmatch(_NAMED_TIMES.get(text.lower(), text))
    if found is None:
        raise ValueError(text)
    hour, minute, half = int(found[1]), int(found[2] or 0), (found[3] or "").lower()
    if minute > 59 or (hour, minute) > (24, 0) or (half and not 1 <= hour <= 12):
        raise ValueError(text)
    return timedelta(hours=hour % 12 + 12 * (half == "p") if half else hour, minutes=minute)


def split_zone(text: str) -> tuple[str, timezone | None]:
    """Takes the "Z" or "+02:00" off a time of day."""
    found = _OFFSET.fullmatch(text)
    if found is None:
        return text, None
    offset = timedelta(hours=int(found[3] or 0), minutes=int(found[4] or 0))
    return found[1], timezone(-offset if found[2] == "-" else offset)


def _swappable(text: str, dates_only: bool) -> re.Match[str] | None:
    return _YEAR_LAST.match(text) or _NO_YEAR.match(text) or (_ONLY_DAY_AND_MONTH.match(text) if dates_only else None)


def _written(text: str, order: DateOrder, dates_only: bool) -> _Written | None:
    if found := _YEAR_FIRST.match(text) or _COMPACT.match(text):
        return _Written(found[1], int(found[2]), int(found[3]), text[found.end() :])
    for pattern in _WITH_MONTH_NAME:
        if (found := pattern.match(text)) and (month := _months().get(fold(found["month"]))):
            return _Written((found["year"] or "").lstrip("'"), month, int(found["day"]), text[found.end() :])
    if found := _swappable(text, dates_only):
        one, other = int(found[1]), int(found[2])
        day, month = (one, other) if order is DateOrder.DAY_FIRST else (other, one)
        return _Written(found[3] if found.re is _YEAR_LAST else "", month, day, text[found.end() :])
    return None


def _closest(written: _Written, near: date) -> date:
    days = []
    for year in (near.year - 1, near.year, near.year + 1):
        with suppress(ValueError):
            days.append(date(year, written.month, written.day))
    return min(days, key=lambda day: abs(day - near))  # A ValueError too, if no year has that day.


@cache
def _months() -> dict[str, int]:
    """In full, or cut to three or four letters, or as each language shortens them."""
    names = (
        (fold(name).rstrip(".")[:length], number)
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
        for length in (3, 4, None)
    )
    return _unambiguous(names) | {"mrz": 3, "maerz": 3}


@cache
def _weekdays() -> dict[str, int]:
    names = (
        (fold(name).rstrip("."), number)
        for language in _LANGUAGES
        for width in ("wide", "abbreviated", "short")
        for number, name in get_day_names(width, locale=language).items()
    )
    return _unambiguous(names)


def _unambiguous(names: Iterable[tuple[str, int]]) -> dict[str, int]:
    """Leaves out a word that has two meanings, as "jui" has in French."""
    meanings: dict[str, set[int]] = {}
    for name, number in names:
        meanings.setdefault(name, set()).add(number)
    return {name: min(numbers) for name, numbers in meanings.items() if len(numbers) == 1}
