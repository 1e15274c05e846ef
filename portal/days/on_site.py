"""Reads who is on site on which days, for a few people, for everyone, or as a condition in a query."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache

from sqlalchemy import ColumnElement, Select, and_, exists, false, func, or_, select

from portal.core.db.database import batches, db
from portal.engine.enums import GroupKind, ParticipantType
from portal.engine.on_site import Days, GroupDays, days_on_site, planned_days
from portal.engine.shift_hours import minutes_by_day
from portal.engine.spans import Span
from portal.festivals.day_lists import as_stored, from_stored, includes
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Group, GroupMember, Participant
from portal.shifts.models import WORKED, Assignment, Shift

# The days that count for a group. Whatever works out a group's days, where none are set, belongs in this expression.
GROUP_DAYS = as_stored(Group.days)

_PEOPLE = select(Participant.id, Participant.participant_type, as_stored(Participant.days))
_MEMBERS = select(GroupMember.participant_id, GroupMember.group_id)
_WORKING = select(Assignment.participant_id, Assignment.shift_id).where(Assignment.status.in_(WORKED))


def days_of(festival: Festival, participant_ids: Iterable[int], with_shifts: bool = True) -> dict[int, Days]:
    """Returns the days on site of each of these people, whether or not they are cancelled."""
    groups = days_of_groups(festival.id)
    found: dict[int, Days] = {}
    for batch in batches(participant_ids):
        found |= _read(
            festival,
            groups,
            _PEOPLE.where(Participant.id.in_(batch)),
            _MEMBERS.where(GroupMember.participant_id.in_(batch)),
            _WORKING.where(Assignment.participant_id.in_(batch)) if with_shifts else None,
        )
    return found


def days_of_everyone(festival: Festival) -> dict[int, Days]:
    """Returns the days on site of everyone who is to come. People with the same days share one tuple."""
    groups = days_of_groups(festival.id)
    return _read(
        festival,
        groups,
        _PEOPLE.where(Participant.festival_id == festival.id, EXPECTED),
        _MEMBERS.where(GroupMember.group_id.in_(_groups_with_days(festival.id))),
        _WORKING.where(Assignment.festival_id == festival.id),
    )


def days_of_groups(festival_id: int) -> dict[int, GroupDays]:
    """Returns the days of each group that has any."""
    rows = db.session.execute(_groups_with_days(festival_id).add_columns(Group.kind, GROUP_DAYS))
    return {group_id: GroupDays(kind, from_stored(days) or ()) for group_id, kind, days in rows}


def are_in_use(festival: Festival) -> bool:
    """Tells whether any person or group has days."""
    own = exists().where(Participant.festival_id == festival.id, Participant.days.is_not(None))
    return bool(db.session.scalar(select(_groups_with_days(festival.id).exists() | own)))


def without_a_day(festival: Festival) -> list[int]:
    """Returns those who are to come and have no day, since the festival has lost all of theirs."""
    own = select(as_stored(Participant.days)).where(
        Participant.festival_id == festival.id, Participant.days.is_not(None)
    )
    stored = db.session.scalars(own.union(_groups_with_days(festival.id).with_only_columns(GROUP_DAYS)))
    if all(days_on_site(from_stored(text), (), festival.calendar) for text in stored.all()):
        return []
    return [participant_id for participant_id, days in days_of_everyone(festival).items() if not days]


def is_on_site(festival: Festival, day: date) -> ColumnElement[bool]:
    """Makes the condition that a `Participant` is on site on a day. It says in SQL what `engine.on_site` says."""
    if not festival.start_date <= day <= festival.end_date:
        return false()

    def is_in_a_group(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
        groups = _groups_with_days(festival.id).where(*conditions).correlate(None)
        members = select(GroupMember.participant_id).where(GroupMember.group_id.in_(groups))
        return Participant.id.in_(members.correlate(None))

    is_limited = or_(
        is_in_a_group(Group.kind != GroupKind.PERFORMANCE),
        and_(Participant.participant_type != ParticipantType.CREW, is_in_a_group(Group.kind == GroupKind.PERFORMANCE)),
    )
    start, end = festival.calendar.span_of(day)
    shifts = select(Shift.id).where(Shift.festival_id == festival.id, Shift.starts_at < end, Shift.ends_at > start)
    working = _WORKING.with_only_columns(Assignment.participant_id).where(
        Assignment.shift_id.in_(shifts.correlate(None))
    )
    return or_(
        includes(func.coalesce(as_stored(Participant.days), ""), day),
        and_(Participant.days.is_(None), or_(~is_limited, is_in_a_group(includes(GROUP_DAYS, day)))),
        Participant.id.in_(working.correlate(None)),
    )


def _groups_with_days(festival_id: int) -> Select[int]:
    return select(Group.id).where(Group.festival_id == festival_id, GROUP_DAYS.is_not(None))


def _read(
    festival: Festival,
    groups: dict[int, GroupDays],
    people: Select[int, ParticipantType, str],
    members: Select[int, int],
    working: Select[int, int] | None,
) -> dict[int, Days]:
    """Memberships and shifts are read only where they can matter, and people who are alike are worked out once."""
    connection, calendar = db.session.connection(), festival.calendar
    group_ids: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for participant_id, group_id in connection.execute(members).all() if groups else ():
        if group_id in groups:
            group_ids[participant_id] += (group_id,)

    @cache
    def planned(own: str | None, participant_type: ParticipantType, ids: tuple[int, ...]) -> Days | None:
        return planned_days(from_stored(own), participant_type, (groups[each] for each in ids))

    plans = {id_: planned(own, kind, group_ids.get(id_, ())) for id_, kind, own in connection.execute(people).all()}
    is_anyone_limited = any(plan is not None for plan in plans.values())
    shift_days = _shift_days(festival, working) if working is not None and is_anyone_limited else {}
    with_shifts = cache(lambda plan, worked: days_on_site(plan, worked, calendar))
    return {id_: with_shifts(plan, shift_days.get(id_, ())) for id_, plan in plans.items()}


def _shift_days(festival: Festival, working: Select[int, int]) -> dict[int, Days]:
    connection, calendar = db.session.connection(), festival.calendar
    times = select(Shift.id, Shift.starts_at, Shift.ends_at).where(
        Shift.id.in_(working.with_only_columns(Assignment.shift_id))
    )
    days_in = cache(lambda span: tuple(dict(minutes_by_day([span], calendar))))
    of_shift = {id_: days_in(Span(start, end)) for id_, start, end in connection.execute(times).all()}
    worked: dict[int, Days] = defaultdict(tuple)
    for participant_id, shift_id in connection.execute(working).all() if of_shift else ():
        worked[participant_id] += of_shift.get(shift_id, ())  # Without a lock, a shift can be added between the two.
    return worked
