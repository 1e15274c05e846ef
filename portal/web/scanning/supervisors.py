"""The people whose badge can override a refusal."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import supervisors
from portal.web.kit.access import pages, requires

blueprint = pages("supervisors")


@blueprint.get("/supervisors")
@requires(Permission.MANAGE_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    marked = db.session.scalars(supervisors.of_festival(festival).order_by(Participant.sort_name)).all()
    text = tidy_line(request.args.get("q", "")[:MAX_NAME])
    found = supervisors.candidates(festival, text) if text else None
    return render_template("scanning/supervisors/index.html", marked=marked, found=found)


@blueprint.post("/supervisors/people/<int:id>")
@requires(Permission.MANAGE_SCANS)
def add(festival: Festival, id: int) -> ResponseReturnValue:
    flash(_("%(name)s can override refusals with their badge.", name=supervisors.mark(festival, id, True).name))
    return redirect(url_for(".index"))


@blueprint.post("/supervisors/people/<int:id>/remove")
@requires(Permission.MANAGE_SCANS)
def remove(festival: Festival, id: int) -> ResponseReturnValue:
    flash(_("%(name)s is no longer a supervisor.", name=supervisors.mark(festival, id, False).name))
    return redirect(url_for(".index"))
