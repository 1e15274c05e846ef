"""On which festival days someone is on site."""

from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from portal.engine.days import ONE_DAY, Calendar
from portal.engine.enums import GroupKind, ParticipantType

Days = tuple[date, ...]  # In order, and each once. Where it can be None, that is every day.


class GroupDays(NamedTuple):
    kind: GroupKind
    days: Days


class Phase(StrEnum):
    BUILD = "build"
    SHOW = "show"
    BREAK = "break"


def limits(kind: GroupKind, participant_type: ParticipantType) -> bool:
    """Tells whether a group's days limit a member. A stagehand who also plays in a band stays on."""
    return kind is not GroupKind.PERFORMANCE or participant_type is not ParticipantType.CREW


def planned_days(own: Days | None, participant_type: ParticipantType, groups: Iterable[GroupDays]) -> Days | None:
    """Returns someone's own days if set, or else all the days of their groups that have any. None is every day."""
    if own is not None:
        return own
    theirs = list(groups)
    if not any(limits(group.kind, participant_type) for group in theirs):
        return None
    return tuple(sorted({day for group in theirs for day in group.days}))


def days_on_site(planned: Days | None, shift_days: Iterable[date], calendar: Calendar) -> Days:
    """Returns the festival days that are planned, and those of the shifts. So a shift never takes a day away."""
    if planned is None:
        return calendar.days
    return tuple(sorted(day for day in {*planned, *shift_days} if calendar.first_day <= day <= calendar.last_day))


def phases(calendar: Calendar, show_starts: date | None, show_ends: date | None) -> dict[Phase, Days]:
    """Returns the days of each phase that has any. Without dates for the show, every day is a show day."""

    def phase_of(day: date) -> Phase:
        if show_starts and day < show_starts:
            return Phase.BUILD
        return Phase.BREAK if show_ends and day > show_ends else Phase.SHOW

    return {phase: tuple(days) for phase, days in groupby(calendar.days, phase_of)}


def offset_of_move(before: Calendar, after: Calendar) -> timedelta | None:
    """Returns by how much a festival has moved, if it has kept none of its days. Otherwise a date means what it did."""
    is_apart = after.first_day > before.last_day or after.last_day < before.first_day
    return after.first_day - before.first_day if is_apart else None


def stretches(days: Iterable[date]) -> list[tuple[date, date]]:
    """Returns the first and the last day of each unbroken run of days."""
    found: list[tuple[date, date]] = []
    for day in sorted(days):
        if found and day <= found[-1][1] + ONE_DAY:
            found[-1] = (found[-1][0], day)
        else:
            found.append((day, day))
    return found
