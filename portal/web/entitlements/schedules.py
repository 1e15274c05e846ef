"""Schedules."""

from babel.dates import get_day_names
from flask import flash, render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.i18n.languages import current_language
from portal.engine.schedules import openings
from portal.entitlements import schedules
from portal.entitlements.catalogue import engine_schedule
from portal.entitlements.models import Schedule
from portal.entitlements.schedules import ScheduleFields
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor

blueprint = pages("schedules")


@blueprint.get("/schedules")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    own = Schedule.all_of(festival.id, Schedule.name)
    open_days = {each.id: list(openings(engine_schedule(each), festival.calendar)) for each in own}
    return render_template("entitlements/schedules/index.html", schedules=own, open_days=open_days)


def _save(festival: Festival, fields: ScheduleFields, existing: Schedule | None) -> Schedule:
    schedule = schedules.save(festival, fields, existing)
    for warning in schedules.warnings_for(festival, schedule):
        flash(warning, "warning")
    return schedule


def _weekdays(festival: Festival, schedule: Schedule | None) -> dict[str, list[tuple[int, str]]]:
    names = get_day_names(locale=current_language())
    return {"weekdays": [((monday_first + 1) % 7, names[monday_first]) for monday_first in range(7)]}


Editor(
    "schedules",
    Schedule,
    ScheduleFields,
    "entitlements/schedules/edit.html",
    _save,
    schedules.delete,
    context=_weekdays,
).register(blueprint)
