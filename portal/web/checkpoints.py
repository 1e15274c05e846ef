"""Checkpoints."""

from typing import Any

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.scanning import checkpoints
from portal.scanning.models import Checkpoint
from portal.scanning.stations import stations_of
from portal.web.access import pages, requires
from portal.web.editors import Editor
from portal.zones import zones

blueprint = pages("checkpoints")


@blueprint.get("/checkpoints")
@requires(Permission.SCAN)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template("checkpoints/index.html", stations=list(stations_of(festival).values()))


def _choices(festival: Festival, checkpoint: Checkpoint | None) -> dict[str, Any]:
    return {"zones": zones.outline(festival), "items": Item.all_of(festival.id, Item.name)}


Editor(
    "checkpoints", Checkpoint, checkpoints.CheckpointFields, "checkpoints/edit.html", checkpoints.save, context=_choices
).register(blueprint)
