"""Claims made on a volunteer's behalf, the terms of sections, and attendance."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed, patch_of, patched
from portal.api.shifts.shifts import AssignmentOut
from portal.core import clock
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Id
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.shifts import section_scope
from portal.shifts.assignments import AssignmentFields
from portal.shifts.models import Assignment
from portal.volunteering import attendance, claims, terms
from portal.volunteering.attendance import BadgeFields, HoursFields
from portal.volunteering.claims import AnswerFields
from portal.volunteering.models import Attendance, Method
from portal.volunteering.terms import TermsFields

blueprint = routes("Volunteering")


class AttendanceOut(Stamped):
    shift_id: int
    participant_id: int
    method: Method
    checked_in_at: datetime
    checked_out_at: datetime | None
    minutes_worked: int | None
    distance_m: int | None


class AttendanceQuery(Paging):
    shift_id: Id | None = None
    participant_id: Id | None = None


class AnsweredOut(Shape):
    answered: int


@blueprint.post("/shifts/<int:shift_id>/claims")
@requires(Permission.MANAGE_SHIFTS)
@blueprint.input(AssignmentFields, arg_name="fields")
@blueprint.output(AssignmentOut, 201)
def claim_shift(festival: Festival, shift_id: int, fields: AssignmentFields) -> Assignment:
    """Claim a shift as that volunteer, on the section's terms."""
    return claims.claim(festival, shift_id, _person(festival, fields), clock.now())


@blueprint.post("/claims/answer")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(AnswerFields, arg_name="fields")
@blueprint.output(AnsweredOut)
def answer_claims(festival: Festival, fields: AnswerFields) -> AnsweredOut:
    """Approve or reject claims, with a mail to each."""
    section_scope.check_assignments(fields.assignment_ids, "assignment_ids")
    return AnsweredOut(answered=claims.answer(festival, fields))


@blueprint.get("/groups/<int:id>/claiming")
@requires(Permission.MANAGE_SHIFTS)
@blueprint.output(TermsFields)
def read_claiming(festival: Festival, id: int) -> TermsFields:
    return terms.of_section(Group.get(festival.id, id).id)


@blueprint.patch("/groups/<int:id>/claiming")
@requires(Permission.MANAGE_SHIFTS)
@blueprint.input(patch_of(TermsFields), arg_name="patch")
@blueprint.output(TermsFields)
def update_claiming(festival: Festival, id: int, patch: TermsFields) -> TermsFields:
    section = Group.get_locked(festival.id, id)
    return terms.save(festival, section, patched(terms.of_section(section.id), patch))


@blueprint.get("/attendance")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(AttendanceQuery, location="query", arg_name="query")
@blueprint.output(list_of(AttendanceOut))
def list_attendance(festival: Festival, query: AttendanceQuery) -> dict[str, Any]:
    orders = {name: getattr(Attendance, name) for name in ("id", "checked_in_at")}
    matching = Attendance.of(festival.id).filter_by(**query.filters())
    page = paginate(section_scope.on_shifts(matching, Attendance.shift_id), query, orders)
    return listed(page, page.rows)


@blueprint.post("/attendance/scan")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(BadgeFields, arg_name="fields")
@blueprint.output(AttendanceOut)
def check_in_by_badge(festival: Festival, fields: BadgeFields) -> Attendance:
    return attendance.scan_badge(festival, fields, clock.now())[2]


@blueprint.post("/shifts/<int:shift_id>/attendance/<int:participant_id>/check-in")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.output(AttendanceOut)
def check_in_by_hand(festival: Festival, shift_id: int, participant_id: int) -> Attendance:
    return attendance.check_in(
        festival, shift_id, _worker(festival, shift_id, participant_id), Method.MANUAL, clock.now()
    )


@blueprint.post("/shifts/<int:shift_id>/attendance/<int:participant_id>/check-out")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.output(AttendanceOut)
def check_out_by_hand(festival: Festival, shift_id: int, participant_id: int) -> Attendance:
    return attendance.check_out(festival, shift_id, _worker(festival, shift_id, participant_id), clock.now())


@blueprint.patch("/shifts/<int:shift_id>/attendance/<int:participant_id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(HoursFields, arg_name="fields")
@blueprint.output(AttendanceOut)
def record_hours(festival: Festival, shift_id: int, participant_id: int, fields: HoursFields) -> Attendance:
    return attendance.set_hours(festival, shift_id, _worker(festival, shift_id, participant_id), fields, clock.now())


@blueprint.post("/shifts/<int:shift_id>/attendance/<int:participant_id>/undo")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.output(EmptySchema, 204)
def undo_attendance(festival: Festival, shift_id: int, participant_id: int) -> tuple[str, int]:
    """Take back the check-out, or else the check-in."""
    attendance.undo(festival, shift_id, _worker(festival, shift_id, participant_id))
    return NO_CONTENT


def _worker(festival: Festival, shift_id: int, participant_id: int) -> Participant:
    section_scope.check_shift(shift_id)
    section_scope.check_person(participant_id)
    return Participant.get(festival.id, participant_id)


def _person(festival: Festival, fields: AssignmentFields) -> Participant:
    return Participant.referenced(festival.id, fields.participant_id, "participant_id")
