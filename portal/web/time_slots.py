"""Time slots, which several shifts can share."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.translation import _
from portal.festivals import records
from portal.festivals.models import Festival
from portal.shifts.models import TimeSlot
from portal.shifts.shifts import TimeSlotFields, save_time_slot
from portal.web import local_times
from portal.web.access import pages, requires
from portal.web.editors import delete_and_return
from portal.web.forms import Form, unflatten

blueprint = pages("time_slots", section="Shifts")
_TIMES = ("starts_at", "ends_at")


@blueprint.get("/time-slots")
@requires(Permission.MANAGE_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template("time_slots/index.html", slots=TimeSlot.all_of(festival.id, TimeSlot.starts_at))


@blueprint.route("/time-slots/new", methods=["GET", "POST"])
@blueprint.route("/time-slots/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_SHIFTS)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    slot = None if id is None else TimeSlot.get(festival.id, id)
    typed = {name: local_times.as_typed(festival, getattr(slot, name, None)) for name in _TIMES}
    form = Form(TimeSlotFields, TimeSlotFields.model_validate(slot) if slot else None, typed)
    if form.submitted:
        with form.catching():
            save_time_slot(
                festival, form.read(local_times.with_instants(festival, unflatten(form.values), _TIMES, slot)), slot
            )
            flash(_("Saved."))
            return redirect(url_for(".index"))
    return render_template("time_slots/edit.html", form=form, record=slot), form.status


@blueprint.post("/time-slots/<int:id>/delete")
@requires(Permission.MANAGE_SHIFTS)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: records.delete(TimeSlot.get(festival.id, id)), url_for(".index"))
