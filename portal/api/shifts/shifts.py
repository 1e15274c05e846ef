"""Locations, time slots, shifts and assignments."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import Field, field_validator
from sqlalchemy import select

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core.db.paging import Page, Paging, page_of, paginate
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival
from portal.programme.sub_events import SubEventFilter
from portal.shifts import assignments, at_sub_events, changes, locations, section_scope, shifts
from portal.shifts.assignments import AssignmentFields
from portal.shifts.changes import ChangeKind, NoticeDecisionFields
from portal.shifts.locations import LocationFields
from portal.shifts.models import WORKED, Assignment, AssignmentStatus, Location, Shift, TimeSlot
from portal.shifts.shifts import ShiftFields, TimeSlotFields

blueprint = routes("Shifts")
_SHIFT_ORDERS = {name: getattr(Shift, name) for name in ("id", "title", "starts_at", "created_at", "updated_at")}
_ASSIGNMENT_ORDERS = {name: getattr(Assignment, name) for name in ("id", "participant_id", "created_at", "updated_at")}


class LocationOut(LocationFields, Stamped):
    pass


class TimeSlotOut(TimeSlotFields, Stamped):
    pass


class ShiftOut(ShiftFields, Stamped):
    check_in_code: str | None = Field(description="Null for a token that may only read.")
    slots_filled: int = 0

    @field_validator("check_in_code")
    @classmethod
    def _for_planners(cls, code: str | None) -> str | None:
        return code if current_actor().may(Permission.MANAGE_SECTION_SHIFTS) else None


class SavedShiftOut(ShiftOut):
    job_id: int | None = None


class ShiftQuery(SubEventFilter, Paging):
    section_id: Id | None = None
    location_id: Id | None = None
    time_slot_id: Id | None = None
    participant_id: Id | None = None


class AssignmentOut(Stamped):
    shift_id: int
    participant_id: int
    status: AssignmentStatus


class AssignmentPatch(Fields):
    status: AssignmentStatus


class AssignmentQuery(Paging):
    participant_id: Id | None = None
    status: AssignmentStatus | None = None


class NoticeOut(Shape):
    participant_id: int
    shift_id: int
    kind: ChangeKind
    tell_at: datetime | None = Field(description="Null while it is held back.")


class DecidedNoticesOut(Shape):
    people: int


def _find(festival: Festival, query: ShiftQuery) -> Page[Shift]:
    equal = query.filters()
    matching = section_scope.shifts(Shift.of(festival.id))
    equal.pop("sub_event_id", None)
    if sub_event := query.sub_event_in(festival):
        matching = matching.where(at_sub_events.is_at(festival, sub_event))
    if participant_id := equal.pop("participant_id", None):
        own = select(Assignment.shift_id).filter_by(participant_id=participant_id).where(Assignment.status.in_(WORKED))
        matching = matching.where(Shift.id.in_(own))
    return paginate(matching.filter_by(**equal), query, _SHIFT_ORDERS)


def _save(festival: Festival, fields: ShiftFields, existing: Shift | None) -> Shift:
    section_scope.check_section(fields.section_id, "section_id")
    return shifts.save(festival, fields, existing)


def _present(festival: Festival, rows: Sequence[Shift]) -> list[ShiftOut]:
    taken = assignments.places_taken(shift.id for shift in rows)
    return [ShiftOut.model_validate(row).model_copy(update={"slots_filled": taken.get(row.id, 0)}) for row in rows]


_PLANNERS: dict[str, Any] = {"to_read": Permission.VIEW_SECTION_SHIFTS, "to_write": Permission.MANAGE_SHIFTS}
Collection(Location, LocationFields, LocationOut, locations.save, locations.delete, **_PLANNERS).register(blueprint)
Collection(
    TimeSlot, TimeSlotFields, TimeSlotOut, shifts.save_time_slot, sorts=("starts_at", "name"), **_PLANNERS
).register(blueprint)
Collection(
    Shift,
    ShiftFields,
    ShiftOut,
    _save,
    shifts.delete,
    query=ShiftQuery,
    find=_find,
    present=_present,
    single_shape=SavedShiftOut,
    to_read=Permission.VIEW_SECTION_SHIFTS,
    to_write=Permission.MANAGE_SECTION_SHIFTS,
    narrow=section_scope.shifts,
).register(blueprint)


@blueprint.get("/shifts/<int:shift_id>/assignments")
@requires(Permission.VIEW_SECTION_SHIFTS)
@blueprint.input(AssignmentQuery, location="query", arg_name="query")
@blueprint.output(list_of(AssignmentOut))
def list_assignments(festival: Festival, shift_id: int, query: AssignmentQuery) -> dict[str, Any]:
    section_scope.check_shift(shift_id)
    own = Assignment.of(festival.id).filter_by(shift_id=Shift.get(festival.id, shift_id).id, **query.filters())
    page = paginate(own, query, _ASSIGNMENT_ORDERS)
    return listed(page, page.rows)


@blueprint.post("/shifts/<int:shift_id>/assignments")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(AssignmentFields, arg_name="fields")
@blueprint.output(AssignmentOut, 201)
def create_assignment(festival: Festival, shift_id: int, fields: AssignmentFields) -> Assignment:
    """Put someone on a shift.

    Refused with 409 and `shift_full` or `shift_overlap`. A repeat gives the same assignment.
    """
    section_scope.check_shift(shift_id)
    section_scope.check_person(fields.participant_id, "participant_id")
    return assignments.assign(festival, shift_id, fields.participant_id)


@blueprint.get("/shifts/<int:shift_id>/assignments/<int:id>")
@requires(Permission.VIEW_SECTION_SHIFTS)
@blueprint.output(AssignmentOut)
def read_assignment(festival: Festival, shift_id: int, id: int) -> Assignment:
    section_scope.check_shift(shift_id)
    return assignments.get_assignment(Shift.get(festival.id, shift_id), id)


@blueprint.patch("/shifts/<int:shift_id>/assignments/<int:id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(AssignmentPatch, arg_name="patch")
@blueprint.output(AssignmentOut)
def update_assignment(festival: Festival, shift_id: int, id: int, patch: AssignmentPatch) -> Assignment:
    section_scope.check_shift(shift_id)
    return assignments.change_status(festival, shift_id, id, patch.status)


@blueprint.delete("/shifts/<int:shift_id>/assignments/<int:id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.output(EmptySchema, 204)
def delete_assignment(festival: Festival, shift_id: int, id: int) -> tuple[str, int]:
    section_scope.check_shift(shift_id)
    assignments.remove(festival, shift_id, id)
    return NO_CONTENT


@blueprint.get("/shift-notices")
@requires(Permission.VIEW_SECTION_SHIFTS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(NoticeOut))
def list_shift_notices(festival: Festival, query: Paging) -> dict[str, Any]:
    """List the changes that people have yet to be told of."""
    page = page_of(changes.waiting(festival), query)
    notices = [
        NoticeOut(participant_id=each.person.id, shift_id=each.shift.id, kind=each.kind, tell_at=each.before.tell_at)
        for each in page.rows
    ]
    return listed(page, notices)


@blueprint.post("/shift-notices")
@requires(Permission.MANAGE_SECTION_SHIFTS)
@blueprint.input(NoticeDecisionFields, arg_name="fields")
@blueprint.output(DecidedNoticesOut)
def decide_shift_notices(festival: Festival, fields: NoticeDecisionFields) -> DecidedNoticesOut:
    """Hold back the notices that wait, send them at once, or discard them."""
    return DecidedNoticesOut(people=changes.decide(festival, fields))
