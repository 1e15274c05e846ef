"""Checking people in and out of shifts, and the hours that they worked."""

from datetime import datetime, timedelta

from pydantic import Field
from sqlalchemy import func, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.credentials import lookup
from portal.engine.enums import CredentialStatus
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant, ParticipantStatus
from portal.shifts import assignments, section_scope
from portal.shifts.models import WORKED, Assignment, AssignmentStatus, Shift
from portal.volunteering import claims
from portal.volunteering.models import Attendance, Method

EARLIEST = timedelta(hours=2)  # How long before a shift a badge counts for it.


class HoursFields(Fields):
    hours_worked: float = Field(ge=0, le=1000)


class BadgeFields(Fields):
    identifier: str = Field(min_length=1, max_length=512)
    out: bool = False


def check_in(festival: Festival, shift_id: int, person: Participant, method: Method, now: datetime) -> Attendance:
    """Checks someone in, for a coordinator. For someone who is there, it changes nothing."""
    shift, place = _lock_place(festival, shift_id, person)
    if (place is None or place.status not in WORKED) and not find(shift.id, person.id):
        raise conflict("not_on_shift", _("%(name)s does not have this shift.", name=person.name))
    return arrive(shift, person, method, now)


def arrive(
    shift: Shift, person: Participant, method: Method, now: datetime, distance_m: int | None = None
) -> Attendance:
    """Records that someone has arrived, or is back after checking out. Call it with the person locked."""
    attendance = find(shift.id, person.id) or Attendance(
        festival_id=shift.festival_id,
        shift_id=shift.id,
        participant_id=person.id,
        method=method,
        checked_in_at=now,
        distance_m=distance_m,
    )
    if attendance.checked_out_at:
        attendance.left_at, attendance.returned_at = attendance.checked_out_at, now
        attendance.checked_out_at, attendance.minutes_before = None, attendance.minutes_worked
        _mark(claims.find_assignment(shift.id, person.id), AssignmentStatus.APPROVED)
    db.session.add(attendance)
    db.session.flush()
    return attendance


def check_out(festival: Festival, shift_id: int, person: Participant, now: datetime) -> Attendance:
    """Checks someone out. Waiting for the shift to begin is not work, and nor is the time that they were away."""
    shift, place = _lock_place(festival, shift_id, person)
    attendance = _get(shift, person)
    if attendance.checked_out_at is None:
        worked = now - max(attendance.returned_at or attendance.checked_in_at, shift.due_at)
        attendance.checked_out_at = now
        attendance.minutes_worked = (attendance.minutes_before or 0) + max(0, worked // timedelta(minutes=1))
        _mark(place, AssignmentStatus.COMPLETED)
    return attendance


def set_hours(festival: Festival, shift_id: int, person: Participant, fields: HoursFields, now: datetime) -> Attendance:
    """Sets the hours worked, also for someone whom nobody checked in or out at the time."""
    shift, _place = _lock_place(festival, shift_id, person)
    if not find(shift.id, person.id):
        if not round(fields.hours_worked * 60):
            message = _("%(name)s did not check in, so with no hours they stay missing.", name=person.name)
            raise conflict("not_checked_in", message, "hours_worked")
        check_in(festival, shift_id, person, Method.MANUAL, min(now, shift.due_at))
    attendance = check_out(festival, shift_id, person, min(now, shift.ends_at))
    attendance.minutes_worked = round(fields.hours_worked * 60)
    return attendance


def undo(festival: Festival, shift_id: int, person: Participant) -> None:
    """Takes back the last step: the check-out, or else the check-in."""
    shift, place = _lock_place(festival, shift_id, person)
    attendance = _get(shift, person)
    if attendance.checked_out_at:
        attendance.checked_out_at, attendance.minutes_worked = None, attendance.minutes_before
        _mark(place, AssignmentStatus.APPROVED)
    elif attendance.returned_at:
        attendance.checked_out_at = attendance.left_at
        attendance.left_at = attendance.returned_at = attendance.minutes_before = None
        _mark(place, AssignmentStatus.COMPLETED)
    else:
        records.delete(attendance)


def scan_badge(festival: Festival, fields: BadgeFields, now: datetime) -> tuple[Participant, Shift, Attendance]:
    """Finds the shift that is meant: on the way in the one that is due, on the way out the one they are on."""
    person = holder_of(festival, fields.identifier, now)
    if person is None:
        raise invalid("identifier", _("This is not a valid badge of this festival."), "unknown_credential")
    if not section_scope.has_person(person.id):
        raise conflict("not_on_shift", _("This badge is of someone outside your teams."), "identifier")
    if fields.out:
        visits = section_scope.shifts(select(Shift)).join(Attendance).where(Attendance.participant_id == person.id)
        latest_first = (Attendance.checked_out_at.is_not(None), Attendance.checked_in_at.desc())
        if shift := db.session.scalar(visits.order_by(*latest_first).limit(1)):
            return person, shift, check_out(festival, shift.id, person, now)
        raise conflict("not_checked_in", _("%(name)s has not checked in.", name=person.name), "identifier")
    if person.status is ParticipantStatus.BLOCKED:
        raise conflict("participant_blocked", _("%(name)s is blocked.", name=person.name), "identifier")
    theirs = [each for each in assignments.shifts_of(festival, person.id) if section_scope.has_section(each.section_id)]
    due = [each for each in theirs if each.due_at - EARLIEST <= now < each.ends_at]
    if not due:
        raise conflict("not_on_shift", _("%(name)s has no shift now.", name=person.name), "identifier")
    shift = min(due, key=lambda each: abs(each.due_at - now))
    return person, shift, check_in(festival, shift.id, person, Method.BADGE, now)


def holder_of(festival: Festival, code: str, now: datetime) -> Participant | None:
    """Finds the holder of a code that is still good."""
    credential = lookup.find_credential(festival, code)
    if credential is None or credential.status is not CredentialStatus.ACTIVE:
        return None
    has_expired = credential.expires_at is not None and credential.expires_at <= now
    return None if has_expired else Participant.find(festival.id, credential.participant_id)


def minutes_worked(person: Participant) -> int:
    return int(db.session.scalar(select(func.sum(Attendance.minutes_worked)).filter_by(participant_id=person.id)) or 0)


def find(shift_id: int, participant_id: int) -> Attendance | None:
    return db.session.scalar(select(Attendance).filter_by(shift_id=shift_id, participant_id=participant_id))


def has_worked(person: Participant) -> bool:
    """Tells whether the participant has checked in to any shift."""
    return db.session.scalar(select(Attendance.id).filter_by(participant_id=person.id).limit(1)) is not None


def refuse_if_worked_in(group: Group) -> None:
    """Refuses a section at whose shifts anyone has checked in, deleted shifts included."""
    if db.session.scalar(select(Attendance.id).join(Shift).where(Shift.section_id == group.id).limit(1)):
        raise conflict("in_use", _("People have worked its shifts, and their hours stay on record."))


def lock_shift(festival: Festival, shift_id: int) -> Shift:
    """Locks and gets a shift, or a deleted one, whose hours can still be recorded."""
    lock(Festival, [festival.id], shared=True)
    lock(Shift, [shift_id])
    if shift := db.session.scalar(select(Shift).filter_by(festival_id=festival.id, id=shift_id)):
        return shift
    raise not_found()


def _lock_place(festival: Festival, shift_id: int, person: Participant) -> tuple[Shift, Assignment | None]:
    shift = lock_shift(festival, shift_id)
    lock(Participant, [person.id])
    if shift.deleted_at and not find(shift.id, person.id):
        raise not_found()
    return shift, claims.find_assignment(shift.id, person.id)


def _get(shift: Shift, person: Participant) -> Attendance:
    if attendance := find(shift.id, person.id):
        return attendance
    raise conflict("not_checked_in", _("%(name)s has not checked in.", name=person.name))


def _mark(place: Assignment | None, status: AssignmentStatus) -> None:
    """Both statuses count the same for rules."""
    if place and place.status in WORKED:
        place.status = status


def minutes_on(shift_id: int, person: Participant) -> int | None:
    """Returns the minutes that are recorded for one shift."""
    return db.session.scalar(select(Attendance.minutes_worked).filter_by(shift_id=shift_id, participant_id=person.id))
