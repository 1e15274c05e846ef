"""The scan page."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.festivals.models import Festival
from portal.scanning.recording import record_scan
from portal.scanning.requests import Operator, ScanFields
from portal.scanning.stations import get_station
from portal.web.access import pages, requires
from portal.web.forms import Form, unflatten

blueprint = pages("scan")


@blueprint.get("/scan/<int:checkpoint_id>")
@requires(Permission.SCAN)
def page(festival: Festival, checkpoint_id: int) -> ResponseReturnValue:
    return render_template("scan/page.html", station=get_station(festival, checkpoint_id))


@blueprint.post("/scan/<int:checkpoint_id>")
@requires(Permission.SCAN)
def result(festival: Festival, checkpoint_id: int) -> ResponseReturnValue:
    form = Form(ScanFields)
    fields = form.read(unflatten(form.values) | {"identifier": form.value("identifier")})
    operator = Operator(current_actor().user_id)
    answer = record_scan(festival, get_station(festival, checkpoint_id), fields, operator, clock.now())
    return render_template("scan/_result.html", answer=answer, station=get_station(festival, checkpoint_id))
