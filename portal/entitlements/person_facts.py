"""Gathers what rules read about participants."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, Select, bindparam, select

from portal.core.db.database import db
from portal.days.on_site import GROUP_DAYS
from portal.engine.criteria import Person
from portal.engine.days import Calendar
from portal.engine.enums import GroupKind, ParticipantType
from portal.engine.on_site import GroupDays, planned_days
from portal.engine.shift_hours import MinutesByDay, minutes_by_day
from portal.engine.spans import Span
from portal.festivals.day_lists import as_stored, from_stored
from portal.participants.models import Group, GroupMember, Participant
from portal.shifts.models import WORKED, Assignment, Shift

_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_TYPES = select(
    Participant.id, Participant.participant_type, Participant.deleted_at, Participant.cancelled_at
).add_columns(as_stored(Participant.days))
_GROUPS = select(GroupMember.participant_id, Group.id, Group.kind, GROUP_DAYS).join(Group)
_WORKING = select(Assignment.participant_id, Assignment.shift_id).where(Assignment.status.in_(WORKED))
_TIMES = select(Shift.id, Shift.starts_at, Shift.ends_at)


def load_persons(
    participant_ids: Sequence[int], calendar: Calendar, with_shifts: bool = True, with_cancelled: bool = False
) -> dict[int, Person]:
    """Leaves out deleted participants, and unless asked for, cancelled ones.

    Shifts add to days on site, so they are read wherever someone has days, even if they are not asked for.
    """
    theirs, values = Assignment.participant_id.in_(_IDS), {"ids": participant_ids}
    shifts = Shift.id.in_(select(Assignment.shift_id).where(theirs))
    minutes = partial(_minutes, theirs, shifts, calendar, values)
    people, members = Participant.id.in_(_IDS), GroupMember.participant_id.in_(_IDS)
    return _persons(people, members, minutes, values, with_shifts, with_cancelled)


def load_everyone(festival_id: int, calendar: Calendar, with_shifts: bool = True) -> dict[int, Person]:
    minutes = partial(_minutes, Assignment.festival_id == festival_id, Shift.festival_id == festival_id, calendar, {})
    return _persons(Participant.festival_id == festival_id, Group.festival_id == festival_id, minutes, {}, with_shifts)


def _persons(
    people: ColumnElement[bool],
    members: ColumnElement[bool],
    read_minutes: Callable[[], dict[int, MinutesByDay]],
    values: dict[str, Any],
    with_shifts: bool,
    with_cancelled: bool = False,
) -> dict[int, Person]:
    groups: dict[int, tuple[tuple[int, GroupKind], ...]] = defaultdict(tuple)
    dated: dict[int, str] = {}
    for participant_id, group_id, kind, days in _rows(_GROUPS.where(members), values):
        groups[participant_id] += ((group_id, kind),)
        if days is not None:
            dated[group_id] = days
    rows = _rows(_TYPES.where(people), values)
    minutes = read_minutes() if with_shifts or dated or any(row[-1] is not None for row in rows) else {}

    @cache
    def alike(participant_type: ParticipantType, pairs: tuple[tuple[int, GroupKind], ...], own: str | None) -> Person:
        theirs = (GroupDays(kind, from_stored(dated[id_]) or ()) for id_, kind in pairs if id_ in dated)
        days = planned_days(from_stored(own), participant_type, theirs)
        return Person(participant_type, frozenset(dict(pairs)), frozenset(dict(pairs).values()), days=days)

    persons = {}
    for id_, participant_type, deleted_at, cancelled_at, own in rows:
        if deleted_at is None and (with_cancelled or cancelled_at is None):
            person = alike(participant_type, groups.get(id_, ()), own)
            persons[id_] = Person(*person[:3], minutes[id_], *person[4:]) if id_ in minutes else person
    return persons


def _minutes(
    assignments: ColumnElement[bool], shifts: ColumnElement[bool], calendar: Calendar, values: dict[str, Any]
) -> dict[int, MinutesByDay]:
    # Many people work the same times, so each shift is read once and each set of times is added up once.
    working = _rows(_WORKING.where(assignments), values)
    spans = {id_: Span(start, end) for id_, start, end in _rows(_TIMES.where(shifts), values)} if working else {}
    worked: dict[int, list[Span]] = defaultdict(list)
    for participant_id, shift_id in working:
        if shift_id in spans:  # Without a lock, a shift can be deleted between the two queries.
            worked[participant_id].append(spans[shift_id])
    return {participant_id: _add_up(frozenset(times), calendar) for participant_id, times in worked.items()}


@lru_cache(maxsize=4096)
def _add_up(times: frozenset[Span], calendar: Calendar) -> MinutesByDay:
    return minutes_by_day(times, calendar)


def _rows(query: Select[*tuple[Any, ...]], values: dict[str, Any]) -> Sequence[Any]:
    return db.session.connection().execute(query, values).all()
