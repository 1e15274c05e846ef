"""The organiser's list of devices: pairing and revoking them."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges.qr import qr_data_url
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.scanning import devices
from portal.scanning.checkpoint_setups import setups_of
from portal.scanning.models import Checkpoint, Device
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form
from portal.web.kit.htmx import wants_partial

blueprint = pages("devices")


@blueprint.get("/devices")
@requires(Permission.MANAGE_DEVICES)
def index(festival: Festival) -> ResponseReturnValue:
    listed = Device.all_of(festival.id, Device.revoked_at.is_not(None), Device.name)
    return render_template("scanning/devices/index.html", devices=listed, setups=setups_of(festival))


@blueprint.route("/devices/new", methods=["GET", "POST"])
@blueprint.route("/devices/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_DEVICES)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    device = None if id is None else Device.get(festival.id, id)
    setup = setups_of(festival).get(request.args.get("checkpoint_id", 0, type=int))
    name = _("Phone %(number)s", number=len(Device.all_of(festival.id)) + 1)
    suggested = None if device else {"name": name, "checkpoint_ids": [setup.id] if setup else []}
    form = Form(devices.DeviceFields, devices.DeviceFields.model_validate(device) if device else None, suggested)
    if form.submitted:
        with form.catching():
            saved = devices.save(festival, form.read(), device)
            return redirect(url_for(".index") if device else url_for(".pairing", id=saved.id))
    checkpoints = Checkpoint.all_of(festival.id, Checkpoint.name)
    return render_template("scanning/devices/edit.html", form=form, device=device, checkpoints=checkpoints), form.status


@blueprint.route("/devices/<int:id>/pairing", methods=["GET", "POST"])
@requires(Permission.MANAGE_DEVICES)
def pairing(festival: Festival, id: int) -> ResponseReturnValue:
    device = Device.get(festival.id, id)
    if request.method == "POST":
        devices.offer_pairing(device)
        return redirect(url_for(".pairing", id=id))
    code = devices.pairing_code(device)
    if wants_partial():  # The page asks whether the code is still waiting.
        return "", 204, {} if code else {"HX-Refresh": "true"}
    qr = code and qr_data_url(devices.pairing_url(code))
    return render_template(
        "scanning/devices/pairing.html", device=device, code=code, qr=qr, url=absolute_url("pairing.pair")
    )


@blueprint.post("/devices/<int:id>/revoke")
@allowed_when_closed
@requires(Permission.MANAGE_DEVICES)
def revoke(festival: Festival, id: int) -> ResponseReturnValue:
    devices.revoke(Device.get(festival.id, id))
    flash(_("Revoked. That phone can no longer scan."))
    return redirect(url_for(".index"))
