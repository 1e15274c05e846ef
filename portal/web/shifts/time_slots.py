"""Time slots, which several shifts can share."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.shifts.models import TimeSlot
from portal.shifts.shifts import TimeSlotFields, save_time_slot
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor

blueprint = pages("time_slots")


@blueprint.get("/time-slots")
@requires(Permission.MANAGE_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template("shifts/time_slots/index.html", slots=TimeSlot.all_of(festival.id, TimeSlot.starts_at))


Editor(
    "time-slots",
    TimeSlot,
    TimeSlotFields,
    "shifts/time_slots/edit.html",
    save_time_slot,
    permission=Permission.MANAGE_SHIFTS,
).register(blueprint)
