"""Runs the declared checks for one day or several."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple, TypeVar

from pydantic import Field
from sqlalchemy import ColumnElement

from portal.core import clock, wiring
from portal.core.fields import Day, Fields
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.directory.filters import is_among
from portal.engine.days import ONE_DAY
from portal.engine.spans import Span
from portal.festivals import day_lists
from portal.festivals.checks import OutlookCheck, ToDo, Trouble
from portal.festivals.models import Festival
from portal.reports.outlook.access import Access
from portal.reports.outlook.facts import Expected

T = TypeVar("T")


class OutlookQuery(Fields):
    day: Day | None = Field(None, description="A festival day. Unless given, tomorrow or the nearest to it.")

    def day_in(self, festival: Festival, now: dt.datetime) -> dt.date:
        day_lists.refuse_outside(festival, [self.day] if self.day else [], "day")
        return self.day or next_day(festival, now)


class Finding(NamedTuple):
    """A trouble, with the check that found it and its day."""

    check: OutlookCheck
    day: dt.date
    trouble: Trouble

    @property
    def key(self) -> str:
        """Names it in the address of the list of its people."""
        return f"{self.day}:{self.check.kind}:{self.trouble.about}"


class Outlook:
    """Looks at days as things stand at one moment. What the checks read is shared between the days."""

    def __init__(self, festival: Festival, now: dt.datetime) -> None:
        self.festival, self.now = festival, now
        self._loaded: dict[Callable[[Festival], Any], Any] = {}

    def once(self, load: Callable[[Festival], T]) -> T:
        if load not in self._loaded:
            self._loaded[load] = load(self.festival)
        loaded: T = self._loaded[load]
        return loaded

    def on(self, day: dt.date, kind: str | None = None) -> list[Finding]:
        """Returns what will go wrong on a day, refusals before warnings. With `kind`, only that check runs."""
        asked = _Day(self, day)
        checks = (check for check in wiring.declared(OutlookCheck) if kind in (None, check.kind))
        found = [Finding(check, day, trouble) for check in checks for trouble in check.run(asked)]
        return sorted(found, key=lambda each: not each.trouble.stops_people)


class _Day:
    """The `Day` that checks are given."""

    def __init__(self, outlook: Outlook, day: dt.date) -> None:
        self.festival, self.now, self.date, self._outlook = outlook.festival, outlook.now, day, outlook
        whole = self.festival.calendar.span_of(day)
        self.span = Span(self.now, whole.end) if whole.holds(self.now) else whole

    def once(self, load: Callable[[Festival], T]) -> T:
        return self._outlook.once(load)

    @property
    def due(self) -> frozenset[int]:
        return self.once(Expected).due_on(self.date)

    def with_pass_for(self, zone_ids: Collection[int] | None) -> frozenset[int]:
        access = self.once(Access)
        entrances = [
            each
            for each in access.entrances_on(self.date)
            if zone_ids is None or any(zone.id in zone_ids for zone in access.tree.path(each.rules.zone_id))
        ]
        return self.due & access.admitted(entrances, self.span)


def next_day(festival: Festival, now: dt.datetime) -> dt.date:
    """Returns tomorrow, or the festival's day that is nearest to it."""
    return min(max(festival.calendar.day_of(now) + ONE_DAY, festival.start_date), festival.end_date)


def day_in_key(festival: Festival, key: str) -> dt.date | None:
    return next((day for day in festival.calendar.days if key.startswith(f"{day}:")), None)


def find(festival: Festival, key: str) -> Finding | None:
    """Returns one of the outlook's troubles by its key, or None once it has been put right."""
    day, kind = day_in_key(festival, key), key.partition(":")[2].partition(":")[0]
    if day is None or wiring.find_declared(OutlookCheck, kind) is None:
        raise invalid("outlook", _("The outlook has nothing by this name."))
    return next((each for each in Outlook(festival, clock.now()).on(day, kind) if each.key == key), None)


def is_in_the_trouble(festival: Festival, key: str) -> ColumnElement[bool]:
    """Finds the people of one of the outlook's troubles, and nobody once it has been put right."""
    found = find(festival, key)
    return is_among(found.trouble.participant_ids if found else ())


def coming_troubles(festival: Festival) -> Iterator[ToDo]:
    """Counts what the outlook finds for today and for tomorrow, or before the festival for its first day."""
    outlook = Outlook(festival, clock.now())
    for day in sorted({festival.calendar.nearest_day(outlook.now), next_day(festival, outlook.now)}):
        found = len(outlook.on(day))
        message = ngettext(
            "%(num)d problem in the outlook for %(day)s",
            "%(num)d problems in the outlook for %(day)s",
            found,
            day=short_day(day),
        )
        yield ToDo(found, message, {"day": day})
