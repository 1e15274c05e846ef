"""The places where shifts are worked."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.shifts import locations
from portal.shifts.models import Location
from portal.web.access import pages, requires
from portal.web.editors import Editor

blueprint = pages("locations", section="Shifts")


@blueprint.get("/locations")
@requires(Permission.MANAGE_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template("locations/index.html", locations=Location.all_of(festival.id, Location.name))


Editor(
    "locations",
    Location,
    locations.LocationFields,
    "locations/edit.html",
    locations.save,
    locations.delete,
    Permission.MANAGE_SHIFTS,
).register(blueprint)
