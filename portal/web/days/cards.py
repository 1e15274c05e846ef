"""Days on site on a person's page, on a group's page, at the desk, and in the list of people."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement

from portal.core import clock
from portal.core.db.paging import count
from portal.core.i18n.labels import label
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import ngettext
from portal.days import on_site
from portal.directory.filters import is_among
from portal.engine.on_site import Days, limits
from portal.festivals import day_lists
from portal.festivals.checks import ToDo
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group, GroupMember, Participant


class PersonsDays(NamedTuple):
    days: Days
    groups: list[Group]  # Those whose days they follow.
    by_shifts: list[date]  # Those that only a shift gives them.


class Stay(NamedTuple):
    days: Days
    has_today: bool


def of_person(festival: Festival, person: Participant) -> PersonsDays | None:
    """Returns someone's days and where they come from, or None in a festival that does not use days."""
    if not on_site.are_in_use(festival):
        return None
    days, planned = (on_site.days_of(festival, [person.id], each)[person.id] for each in (True, False))
    dated = [] if person.days else [group for group in members.groups_of([person.id])[person.id] if group.days]
    is_limited = any(limits(group.kind, person.participant_type) for group in dated)
    return PersonsDays(days, dated if is_limited else [], [day for day in days if day not in planned])


def at_the_desk(festival: Festival, person: Participant) -> Stay | None:
    """Returns the days of someone who is not there on all of them."""
    days, calendar = on_site.days_of(festival, [person.id])[person.id], festival.calendar
    return None if days == calendar.days else Stay(days, calendar.day_of(clock.now()) in days)


def of_group(festival: Festival, group: Group) -> dict[str, Any] | None:
    """Shows a group's days, and how many of its people have their own."""
    if not on_site.are_in_use(festival):
        return None
    own = Participant.expected(festival.id).join(GroupMember).where(GroupMember.group_id == group.id)
    return {"with_own_days": count(own.where(Participant.days.is_not(None)))}


def is_there_on(festival: Festival, day: date) -> ColumnElement[bool]:
    """Keeps those who are on site on a day."""
    day_lists.refuse_outside(festival, [day], "day")
    return on_site.is_on_site(festival, day)


def has_no_day(festival: Festival, wanted: bool) -> ColumnElement[bool]:
    """Keeps those who have no day within the festival, or else the others."""
    among = is_among(on_site.without_a_day(festival))
    return among if wanted else ~among


def day_choices(festival: Festival) -> list[tuple[date, str]]:
    """Offers the festival's days, once anyone has days."""
    if not on_site.are_in_use(festival):
        return []
    phases = festival.phases
    named = {phase: f" · {label(phase)}" if len(phases) > 1 else "" for phase in phases}
    return [(day, short_day(day) + named[phase]) for phase, days in phases.items() for day in days]


def has_several_days(festival: Festival) -> bool:
    return festival.start_date < festival.end_date


def people_without_a_day(festival: Festival) -> Iterator[ToDo]:
    """Counts those whose days all lie outside the festival, since its dates have changed."""
    people = len(on_site.without_a_day(festival))
    message = ngettext(
        "%(num)s person has no day within the festival", "%(num)s people have no day within the festival", people
    )
    yield ToDo(people, message, {"no_day": "true"})
