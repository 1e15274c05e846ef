"""Where a phone enters its pairing code."""

from datetime import timedelta

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core import audit
from portal.core.fields import Fields, Name
from portal.scanning import devices
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.scanning import device_scan, way_back

blueprint = pages("pairing", under_festival=False)
_LONGEST_THAT_BROWSERS_ALLOW = timedelta(days=400)


class PairingFields(Fields):
    code: Name


@blueprint.route("/pair", methods=["GET", "POST"])
@public
def pair() -> ResponseReturnValue:
    """Pairs a phone.

    Opening the QR code's address only fills in the form, since a link's preview must not use the code up.
    """
    form = Form(PairingFields, suggested={"code": request.args.get("code")})
    if form.submitted:
        with form.catching():
            audit.acting(audit.Author(audit.Door.DEVICE))
            response = redirect(url_for("device_scan.home"))
            response.set_cookie(
                device_scan.COOKIE,
                devices.pair(form.read().code, request.remote_addr or "", request.args.get("proof", "")),
                max_age=_LONGEST_THAT_BROWSERS_ALLOW,
                path=device_scan.PREFIX,
                secure=request.is_secure,
                httponly=True,
                samesite="Lax",
            )
            return way_back.leave(response, url_for("device_scan.home"))
    return render_template("scanning/devices/pair.html", form=form), form.status
