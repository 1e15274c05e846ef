"""What a strip of days shows."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from babel import dates

from portal.core.i18n.languages import current_language
from portal.engine.on_site import Phase
from portal.festivals import day_lists
from portal.festivals.models import Festival


class StripDay(NamedTuple):
    day: date
    weekday: str
    month: str


def strip_of(festival: Festival, only: Collection[date] | None = None) -> dict[Phase, list[StripDay]]:
    """Returns the festival's days by phase, or only some of them. A phase without any is left out."""
    language = current_language()
    weekdays = dates.get_day_names("abbreviated", "stand-alone", language)
    months = dates.get_month_names("abbreviated", "stand-alone", language)
    strip = {
        phase: [
            StripDay(day, weekdays[day.weekday()], months[day.month]) for day in days if only is None or day in only
        ]
        for phase, days in festival.phases.items()
    }
    return {phase: days for phase, days in strip.items() if days}


def in_words(days: Iterable[date | str]) -> str:
    """Words days, also as a form or JSON holds them. A form can hold anything, which is left out."""
    read = []
    for day in days:
        with suppress(ValueError):
            read.append(day if isinstance(day, date) else date.fromisoformat(day))
    return day_lists.in_words(read)
