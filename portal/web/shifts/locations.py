"""The places where shifts are worked."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.shifts import locations
from portal.shifts.models import Location
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.zones import zones

blueprint = pages("locations")


@blueprint.get("/locations")
@requires(Permission.MANAGE_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    listed = Location.all_of(festival.id, Location.name)
    return render_template("shifts/locations/index.html", locations=listed, zones=zones.tree_of(festival).zones)


Editor(
    "locations",
    Location,
    locations.LocationFields,
    "shifts/locations/edit.html",
    locations.save,
    locations.delete,
    Permission.MANAGE_SHIFTS,
    lambda festival, location: {"zones": zones.outline(festival)},
).register(blueprint)
