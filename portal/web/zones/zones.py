"""Zones."""

from collections.abc import Iterable
from typing import Any

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.web.kit.forms import Form
from portal.web.kit.htmx import wants_partial
from portal.zones import corrections, presence, zones
from portal.zones.models import Zone

blueprint = pages("zones")


@blueprint.get("/zones")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    occupancy = presence.occupancy(festival, festival.calendar.day_of(clock.now()))
    template = "zones/_counts.html" if wants_partial() else "zones/index.html"
    return render_template(template, zones=zones.outline(festival), codes=zones.codes_of(festival), occupancy=occupancy)


@blueprint.route("/zones/<int:id>/count", methods=["GET", "POST"])
@requires(Permission.MANAGE_SCANS)
def count(festival: Festival, id: int) -> ResponseReturnValue:
    zone, now = Zone.get(festival.id, id), clock.now()
    inside = presence.occupancy(festival, festival.calendar.day_of(now))[zone.id]
    form = Form(corrections.CountFields, suggested={"count": inside})
    if form.submitted:
        with form.catching():
            corrections.correct(festival, zone, form.read(), current_actor().user_id, now)
            flash(_("The count is corrected."))
            return redirect(url_for(".index"))
    shown = {"zone": zone, "inside": inside, "earlier": corrections.latest(zone)}
    return render_template("zones/count.html", form=form, **shown), form.status


def _choices(festival: Festival, zone: Zone | None) -> dict[str, Any]:
    tree = zones.tree_of(festival)
    return {"zones": [each for each in zones.outline(festival) if not (zone and tree.is_within(each[1].id, zone.id))]}


Editor("zones", Zone, zones.ZoneFields, "zones/edit.html", zones.save, zones.delete, context=_choices).register(
    blueprint
)


def zone_options(outline: Iterable[tuple[int, Zone]]) -> list[tuple[int, str]]:
    return [(zone.id, "– " * depth + zone.name) for depth, zone in outline]
