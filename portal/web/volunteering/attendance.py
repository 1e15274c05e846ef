"""Who is here, late or missing, and checking people in and out."""

from datetime import datetime

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.paging import Paging, paginate
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.questions.choices import sections_of
from portal.shifts import section_scope
from portal.shifts.models import Shift
from portal.volunteering import attendance, board
from portal.volunteering.attendance import BadgeFields, HoursFields
from portal.volunteering.board import BoardQuery
from portal.volunteering.models import Method
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("attendance")
_SHIFTS_A_PAGE = 10


def hours_of(minutes: int) -> str:
    return f"{round(minutes / 60, 2):g}"


@blueprint.get("/attendance")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    query, now = read_query(BoardQuery), clock.now()
    paging, orders = Paging(page=query.page, per_page=_SHIFTS_A_PAGE), {"id": Shift.id, "start": Shift.starts_at}
    page = paginate(board.shifts_shown(festival, query, now), paging, orders, "start")
    shown = Group.all_referenced(festival.id, {shift.section_id for shift in page.rows}, "section_id")
    return render_template(
        "volunteering/coordinators/_board.html" if wants_partial() else "volunteering/coordinators/attendance.html",
        page=page,
        rows=board.rows_by_shift(page.rows, now),
        sections=section_scope.groups(sections_of(festival)),
        section_names={group.id: group.name for group in shown},
        now=now,
    )


@blueprint.post("/attendance/scan")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def scan(festival: Festival) -> ResponseReturnValue:
    form, text = Form(BadgeFields), ""
    with form.catching():
        person, shift, visit = attendance.scan_badge(festival, form.read(), clock.now())
        values = {"name": person.name, "title": shift.title}
        if visit.checked_out_at:
            text = _("%(name)s is checked out of %(title)s.", **values)
        else:
            text = _("%(name)s is checked in to %(title)s.", **values)
    return render_template("volunteering/coordinators/_scanned.html", form=form, text=text), {
        "HX-Trigger": "attendance-changed"
    }


@blueprint.post("/shifts/<int:shift_id>/attendance/<int:id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def change(festival: Festival, shift_id: int, id: int) -> ResponseReturnValue:
    section_scope.check_shift(shift_id)
    section_scope.check_person(id)
    person, now = Participant.get(festival.id, id), clock.now()
    with telling_refusals():
        match request.form.get("step"):
            case "in":
                attendance.check_in(festival, shift_id, person, Method.MANUAL, now)
            case "out":
                attendance.check_out(festival, shift_id, person, now)
            case "undo":
                attendance.undo(festival, shift_id, person)
            case _other:
                _save_hours(festival, shift_id, person, now)
                flash(_("Saved."))
        return back_or(url_for(".index"), f"#shift-{shift_id}")
    return back_or(url_for(".index"))


def _save_hours(festival: Festival, shift_id: int, person: Participant, now: datetime) -> None:
    fields, shown = validate(HoursFields, unflatten(request.form)), request.form.get("hours_shown")
    attendance.lock_shift(festival, shift_id)
    minutes = attendance.minutes_on(shift_id, person)
    if shown is not None and minutes not in (None, round(fields.hours_worked * 60)) and hours_of(minutes or 0) != shown:
        message = _("Not saved: someone has just recorded %(hours)s hours for them.", hours=hours_of(minutes or 0))
        raise conflict("changed_meanwhile", message)
    attendance.set_hours(festival, shift_id, person, fields, now)
