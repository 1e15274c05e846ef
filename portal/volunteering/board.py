"""For coordinators: who is here, late or missing, and what waits for an answer."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum, auto
from typing import NamedTuple, TypeVar

from sqlalchemy import Select, exists, func, select

from portal.core.db.database import db
from portal.core.db.paging import Paging
from portal.core.fields import Day, Id
from portal.engine.self_check_in import CLOSES_AFTER
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts import planning, section_scope
from portal.shifts.models import WORKED, Assignment, AssignmentStatus, Shift
from portal.volunteering.attendance import EARLIEST
from portal.volunteering.models import Absence, Attendance, CheckInAttempt, OnShift, Swap, SwapStatus

MISSING_AFTER = timedelta(minutes=30)
S = TypeVar("S", bound=OnShift)


class Presence(StrEnum):
    MISSING = auto()
    LATE = auto()
    EXPECTED = auto()
    HERE = auto()
    LEFT = auto()
    ABSENT = auto()


class BoardQuery(Paging):
    day: Day | None = None
    section_id: Id | None = None


class Row(NamedTuple):
    person: Participant
    presence: Presence
    attendance: Attendance | None
    absence: Absence | None
    refusal: CheckInAttempt | None  # Their last try at checking themselves in, if they are not in yet.
    minutes_late: int


def shifts_shown(festival: Festival, query: BoardQuery, now: datetime) -> Select[Shift]:
    """Selects the shifts of the day, or without a day those that are on, about to start or just over.

    A deleted shift is among them if anyone came to it.
    """
    has_a_record = Shift.deleted_at.is_(None) | exists().where(Attendance.shift_id == Shift.id)
    shifts = section_scope.shifts(select(Shift).where(Shift.festival_id == festival.id, has_a_record)).filter_by(
        **query.model_dump(include={"section_id"}, exclude_none=True)
    )
    if query.day:
        return shifts.where(planning.is_on(festival, query.day))
    return shifts.where(Shift.starts_at <= now + EARLIEST, Shift.ends_at >= now - CLOSES_AFTER)


def rows_by_shift(shifts: Sequence[Shift], now: datetime) -> dict[int, list[Row]]:
    """Lists each shift's people. Those who need chasing come first."""
    by_id = {shift.id: shift for shift in shifts}
    working = select(Assignment.shift_id, Assignment.participant_id).where(Assignment.status.in_(WORKED))
    expected = {(shift_id, id_) for shift_id, id_ in db.session.execute(working.where(Assignment.shift_id.in_(by_id)))}
    visits, absences, attempts = _on(Attendance, shifts), _on(Absence, shifts), _on(CheckInAttempt, shifts)
    pairs = {*expected, *visits, *absences}
    listed = select(Participant).where(Participant.id.in_({id_ for _shift, id_ in pairs}))
    people = {person.id: person for person in db.session.scalars(listed)}
    rows: dict[int, list[Row]] = defaultdict(list)
    for pair in pairs:
        if (person := people[pair[1]]).deleted_at is None or pair in visits:
            shift, visit, absence = by_id[pair[0]], visits.get(pair), absences.get(pair)
            late = max(0, ((visit.checked_in_at if visit else now) - shift.due_at) // timedelta(minutes=1))
            presence = Presence.ABSENT if absence and not visit else _presence(shift, visit, now)
            rows[shift.id].append(Row(person, presence, visit, absence, None if visit else attempts.get(pair), late))
    for each in rows.values():
        each.sort(key=lambda row: (list(Presence).index(row.presence), row.person.sort_name))
    return rows


def waiting_claims(festival: Festival) -> Select[Assignment]:
    waiting = Assignment.of(festival.id).filter_by(status=AssignmentStatus.PENDING_APPROVAL)
    return section_scope.on_shifts(waiting, Assignment.shift_id)


def waiting_swaps(festival: Festival) -> Select[Swap]:
    return own_swaps(festival).filter_by(status=SwapStatus.ACCEPTED)


def own_swaps(festival: Festival) -> Select[Swap]:
    """Selects the swaps in the actor's sections. A swap between two sections needs someone who answers for both."""
    given = section_scope.on_shifts(Swap.of(festival.id), Swap.shift_id)
    return section_scope.on_shifts(given, func.coalesce(Swap.return_shift_id, Swap.shift_id))


def coming_absences(festival: Festival, now: datetime) -> Select[Absence]:
    return section_scope.shifts(Absence.of(festival.id).join(Shift).where(Shift.ends_at > now))


def _on(model: type[S], shifts: Sequence[Shift]) -> dict[tuple[int, int], S]:
    """The latest for each shift and participant."""
    found = select(model).where(model.shift_id.in_([shift.id for shift in shifts])).order_by(model.id)
    return {(each.shift_id, each.participant_id): each for each in db.session.scalars(found)}


def _presence(shift: Shift, visit: Attendance | None, now: datetime) -> Presence:
    if visit:
        return Presence.LEFT if visit.checked_out_at else Presence.HERE
    if now <= shift.due_at:
        return Presence.EXPECTED
    return Presence.LATE if now < min(shift.due_at + MISSING_AFTER, shift.ends_at) else Presence.MISSING
