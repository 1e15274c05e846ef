"""The shift plan, one shift and its people."""

from datetime import timedelta
from typing import Any

from flask import flash, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Day, Id
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.directory.search import PeopleQuery
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.programme.sub_events import SubEventFilter
from portal.registration import wishes
from portal.shifts import assignments, at_sub_events, planning, section_scope, shifts
from portal.shifts.assignments import AssignmentFields
from portal.shifts.models import HOLDS_A_PLACE, Location, Shift, TimeSlot
from portal.shifts.planning import Planned, plan_of
from portal.shifts.shifts import ShiftFields
from portal.volunteering.own_people import find_own_people
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, read_query
from portal.web.kit.htmx import wants_partial

blueprint = pages("shifts")

_SUGGESTED = 8


class PlanQuery(SubEventFilter):
    day: Day | None = None
    section_id: Id | None = None
    unfilled: bool = False


def shift_times(shift: Shift | TimeSlot | Planned, with_day: bool = True) -> str:
    calendar = g.festival.calendar
    start = times.long_time if with_day else times.clock_time
    end = times.clock_time if shift.ends_at - shift.starts_at < timedelta(days=1) else times.long_time
    return f"{start(shift.starts_at, calendar)}–{end(shift.ends_at, calendar)}"


@blueprint.get("/shifts")
@requires(Permission.VIEW_SECTION_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    query, calendar = read_query(PlanQuery), festival.calendar
    sub_event = query.sub_event_in(festival)
    plan, today = plan_of(festival, query.section_id, sub_event), calendar.nearest_day(clock.now())
    days = sorted({*(sub_event.days if sub_event else calendar.days), *plan.shifts})
    day = query.day or today
    if sub_event and day not in days:
        day = next((each for each in days if each >= today), max(days, default=day))
    shown = [shift for shift in plan.shifts.get(day, ()) if shift.unfilled or not query.unfilled]
    by_section: dict[int, list[Planned]] = {}
    for shift in shown:
        by_section.setdefault(shift.section_id, []).append(shift)
    return render_template(
        "shifts/index.html",
        plan=plan,
        day=day,
        days=days,
        by_section=by_section,
        sections=_sections(festival, *by_section),
        locations={location.id: location.name for location in Location.all_of(festival.id)},
    )


@blueprint.get("/shifts/unfilled")
@requires(Permission.VIEW_SECTION_SHIFTS)
def unfilled(festival: Festival) -> ResponseReturnValue:
    orders = {"id": Shift.id, "starts_at": Shift.starts_at}
    page = paginate(planning.unfilled(festival, clock.now()), read_query(Paging), orders, "starts_at")
    sections = _sections(festival, *(shift.section_id for shift in page.rows))
    return render_template(
        "shifts/unfilled.html",
        page=page,
        taken=assignments.places_taken(shift.id for shift in page.rows),
        sections={section.id: section.name for section in sections},
    )


@blueprint.get("/shifts/<int:id>")
@requires(Permission.VIEW_SECTION_SHIFTS)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    return _show(festival, _get(festival, id), Form(AssignmentFields))


@blueprint.post("/shifts/<int:id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def assign(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_shift(id)
    form = Form(AssignmentFields)
    with form.catching():
        participant_id = form.read().participant_id
        section_scope.check_person(participant_id, "participant_id")
        assignments.assign(festival, id, participant_id)
        return redirect(url_for(".show", id=id))
    return _show(festival, _get(festival, id), form)


def _get(festival: Festival, shift_id: int) -> Shift:
    section_scope.check_shift(shift_id)
    return Shift.get(festival.id, shift_id)


def _show(festival: Festival, shift: Shift, form: Form[AssignmentFields]) -> ResponseReturnValue:
    roster, search = assignments.roster(shift), read_query(PeopleQuery).q
    on_it = {person.id for assignment, person in roster if assignment.status in HOLDS_A_PLACE}
    wanted = PeopleQuery(q=search, group_id=None if search else shift.section_id)
    found = find_own_people(festival, wanted.model_copy(update={"per_page": _SUGGESTED + len(on_it)})).rows
    if not search:
        willing = [person for person in wishes.willing(shift, _SUGGESTED) if section_scope.has_person(person.id)]
        found = list(dict.fromkeys([*willing, *found]))
    return render_template(
        "shifts/_candidates.html" if wants_partial() else "shifts/show.html",
        form=form,
        shift=shift,
        day=festival.calendar.day_of(shift.starts_at),
        roster=roster,
        taken=len(on_it),
        search=search,
        candidates=[person for person in found if person.id not in on_it][:_SUGGESTED],
        sub_event=at_sub_events.owner_of(shift),
        section=Group.get(festival.id, shift.section_id),
        location=shift.location_id and Location.get(festival.id, shift.location_id),
    ), form.status


@blueprint.route("/shifts/new", methods=["GET", "POST"])
@blueprint.route("/shifts/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_SECTION_SHIFTS)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    shift = None if id is None else _get(festival, id)
    form = Form(ShiftFields, ShiftFields.model_validate(shift) if shift else None, _suggested(festival, shift))
    if form.submitted:
        with form.catching():
            fields = form.read()
            section_scope.check_section(fields.section_id, "section_id")
            saved = shifts.save(festival, fields, shift)
            flash(_("Saved."))
            if not saved.span.overlaps(festival.calendar.span):
                flash(_("This shift is outside the festival's days, so rules do not count its hours."), "warning")
            return redirect(url_for(".show", id=saved.id))
    roster = assignments.roster(shift) if shift else []
    return render_template(
        "shifts/edit.html",
        form=form,
        record=shift,
        on_it=[person.name for place, person in roster if place.status in HOLDS_A_PLACE],
        sections=_sections(festival, *([shift.section_id] if shift else [])),
        locations=Location.all_of(festival.id, Location.name),
        time_slots=[
            (slot.id, f"{slot.name}, {shift_times(slot)}") for slot in TimeSlot.all_of(festival.id, TimeSlot.starts_at)
        ],
    ), form.status


@blueprint.post("/shifts/<int:id>/delete")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    shift = _get(festival, id)
    back = url_for(".index", day=festival.calendar.day_of(shift.starts_at))
    return delete_and_return(lambda: shifts.delete(shift), back)


@blueprint.post("/shifts/<int:id>/assignments/<int:assignment_id>/delete")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def unassign(festival: Festival, id: int, assignment_id: int) -> ResponseReturnValue:
    section_scope.check_shift(id)
    assignments.remove(festival, id, assignment_id)
    return redirect(url_for(".show", id=id))


def _sections(festival: Festival, *also: int) -> list[Group]:
    groups = section_scope.groups(Group.all_of(festival.id, Group.name_key))
    return [group for group in groups if group.kind is GroupKind.SECTION or group.id in also]


def _suggested(festival: Festival, shift: Shift | None) -> dict[str, Any]:
    if shift:
        return {}
    query = read_query(PlanQuery)
    day = query.day or festival.calendar.nearest_day(clock.now())
    hours = {"starts_at": f"{day}T10:00", "ends_at": f"{day}T16:00"}
    return {"section_id": query.section_id, "sub_event_id": query.sub_event_id, **hours}
