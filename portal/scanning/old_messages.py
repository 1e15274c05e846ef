"""Puts the message of a scan from before notes were stored into the reader's language, by parsing its English.

Only rows without a `note` come here. Those hold the wordings as they were then, so a wording in `wordings.py` that
changes leaves its old rows in English.
"""

import re
from calendar import day_abbr, month_abbr
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache

from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import N_, translate
from portal.scanning.wordings import NOTES

_BLANKS = {"number": r"\d+", "out_of": r"\d+", "text": ".*", "day": ".*", "time": r"(?:\w{3} \d\d? \w{3} )?\d\d:\d\d"}
N_("Revoked by an organiser")  # No longer a wording, but old rows hold it.


def reworded(message: str) -> str:
    """Translates a stored English message.

    A message that fits no wording, such as one of another release, stays as it is.
    """
    if current_language() == ENGLISH:
        return message
    for pattern, wording in _patterns():
        if found := pattern.fullmatch(message):
            values = found.groupdict()
            if "time" in values:
                values["time"] = _local_time(values["time"])
            return translate(wording) % values
    return translate(message)


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Those that start with a name come last, as the text in another message could pass for one."""
    wordings = dict.fromkeys(wording for each in NOTES.values() for wording in each)
    return [(_pattern(wording), wording) for wording in sorted(wordings, key=lambda each: each.startswith("%(text)"))]


def _pattern(wording: str) -> re.Pattern[str]:
    parts = enumerate(re.split(r"%\((\w+)\)s", wording))
    return re.compile("".join(f"(?P<{part}>{_BLANKS[part]})" if n % 2 else re.escape(part) for n, part in parts), re.S)


def _local_time(english: str) -> str:
    day, _space, clock = english.rpartition(" ")
    known = _date_called(day) if day else None
    return f"{short_day(known)} {clock}" if known else english


@lru_cache(maxsize=64)
def _date_called(english: str) -> date | None:
    """A message names no year, and any in which the day falls on that weekday will do. They repeat every 28."""
    weekday, day, month = english.split()
    for year in range(2000, 2028):
        with suppress(ValueError):
            candidate = date(year, list(month_abbr).index(month), int(day))
            if day_abbr[candidate.weekday()] == weekday:
                return candidate
    return None
