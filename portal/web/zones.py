"""Zones."""

from typing import Any

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.festivals.models import Festival
from portal.web.access import pages, requires
from portal.web.editors import Editor
from portal.zones import presence, zones
from portal.zones.models import Zone

blueprint = pages("zones", section="Checkpoints")


@blueprint.get("/zones")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    occupancy = presence.occupancy(festival, festival.calendar.day_of(clock.now()))
    return render_template("zones/index.html", zones=zones.outline(festival), occupancy=occupancy)


def _choices(festival: Festival, zone: Zone | None) -> dict[str, Any]:
    tree = zones.tree_of(festival)
    return {"zones": [each for each in zones.outline(festival) if not (zone and tree.is_within(each[1].id, zone.id))]}


Editor("zones", Zone, zones.ZoneFields, "zones/edit.html", zones.save, zones.delete, context=_choices).register(
    blueprint
)
