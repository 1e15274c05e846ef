"""The scan page on a paired phone. It has a cookie of its own, so no sign-in can run out under it."""

from functools import wraps
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import View, public
from portal.core import clock
from portal.core.problems import Problem, forbidden
from portal.offline import handing_in
from portal.scanning import devices, scan_sessions
from portal.scanning.models import Device
from portal.web.kit.access import pages, without_csrf_token
from portal.web.kit.htmx import wants_partial
from portal.web.scanning.scan_views import add_scan_pages

COOKIE, PREFIX = "stagedoor_device", "/device"

blueprint = without_csrf_token(pages("device_scan", under_festival=False))


def _paired(view: View) -> View:
    @wraps(view)
    def paired(**arguments: Any) -> Any:
        # In place of a CSRF token: no other site can make a browser send the header that marks our script's requests.
        if request.method == "POST" and not wants_partial():
            raise forbidden()
        try:
            device = scan_sessions.get_paired_device(request.cookies.get(COOKIE, ""))
        except Problem as problem:
            if wants_partial():
                raise
            return redirect(url_for("pairing.pair", revoked=1 if problem.code == "device_revoked" else None))
        response = view(device, **arguments)
        devices.mark_seen(device, clock.now())
        return response

    return public(paired)


def _with_session(view: View, hands_in: bool) -> View:
    of_device = handing_in.of_device if hands_in else scan_sessions.of_device

    @wraps(view)
    def with_session(device: Device, checkpoint_id: int, **arguments: Any) -> Any:
        return view(of_device(device, checkpoint_id), **arguments)

    return _paired(with_session)


@blueprint.get(f"{PREFIX}/")
@_paired
def home(device: Device) -> ResponseReturnValue:
    own = devices.setups_for(scan_sessions.festival_of(device.festival_id), device)
    if len(own) == 1 and "choose" not in request.args:
        return redirect(url_for(".page", checkpoint_id=own[0].id))
    return render_template("scanning/devices/home.html", device=device, setups=own)


add_scan_pages(blueprint, f"{PREFIX}/<int:checkpoint_id>", _with_session)
