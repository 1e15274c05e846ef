"""Gathers what rules read about participants."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, Select, bindparam, select

from portal.core.db.database import db
from portal.engine.criteria import Person
from portal.engine.days import Calendar
from portal.engine.enums import GroupKind
from portal.engine.shift_hours import MinutesByDay, minutes_by_day
from portal.engine.spans import Span
from portal.participants.models import Group, GroupMember, Participant
from portal.shifts.models import WORKED, Assignment, Shift

_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_TYPES = select(Participant.id, Participant.participant_type, Participant.deleted_at, Participant.cancelled_at)
_GROUPS = select(GroupMember.participant_id, Group.id, Group.kind).join(Group)
_WORKING = select(Assignment.participant_id, Assignment.shift_id).where(Assignment.status.in_(WORKED))
_TIMES = select(Shift.id, Shift.starts_at, Shift.ends_at)


def load_persons(
    participant_ids: Sequence[int], calendar: Calendar, with_shifts: bool = True, with_cancelled: bool = False
) -> dict[int, Person]:
    """Leaves out deleted participants, and unless asked for, cancelled ones."""
    theirs = Assignment.participant_id.in_(_IDS)
    shifts = Shift.id.in_(select(Assignment.shift_id).where(theirs))
    values = {"ids": participant_ids}
    minutes = _minutes(theirs, shifts, calendar, values) if with_shifts else {}
    return _persons(Participant.id.in_(_IDS), GroupMember.participant_id.in_(_IDS), minutes, values, with_cancelled)


def load_everyone(festival_id: int, calendar: Calendar, with_shifts: bool = True) -> dict[int, Person]:
    shifts = Shift.festival_id == festival_id
    minutes = _minutes(Assignment.festival_id == festival_id, shifts, calendar, {}) if with_shifts else {}
    return _persons(Participant.festival_id == festival_id, Group.festival_id == festival_id, minutes, {})


def _persons(
    people: ColumnElement[bool],
    members: ColumnElement[bool],
    minutes: dict[int, MinutesByDay],
    values: dict[str, Any],
    with_cancelled: bool = False,
) -> dict[int, Person]:
    groups: dict[int, tuple[tuple[int, GroupKind], ...]] = defaultdict(tuple)
    for participant_id, group_id, kind in _rows(_GROUPS.where(members), values):
        groups[participant_id] += ((group_id, kind),)
    as_sets = cache(lambda pairs: (frozenset(dict(pairs)), frozenset(dict(pairs).values())))
    return {
        id_: Person(participant_type, *as_sets(groups.get(id_, ())), minutes.get(id_, ()))
        for id_, participant_type, deleted_at, cancelled_at in _rows(_TYPES.where(people), values)
        if deleted_at is None and (with_cancelled or cancelled_at is None)
    }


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
