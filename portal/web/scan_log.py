"""The scan log."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.scanning import log
from portal.scanning.models import Checkpoint
from portal.web.access import pages, requires
from portal.web.forms import read_query

blueprint = pages("scan_log", section="Checkpoints")


@blueprint.get("/scans")
@requires(Permission.VIEW_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    page = log.find_scans(festival, read_query(log.ScanQuery))
    checkpoints = Checkpoint.all_of(festival.id, Checkpoint.name)
    return render_template("scan_log/index.html", page=page, names=log.names_in(page.rows), checkpoints=checkpoints)
