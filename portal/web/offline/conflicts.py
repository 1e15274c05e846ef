"""Where offline phones and the server disagreed, and handing in a phone's saved scans."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.offline import conflicts, lag, saved_scans
from portal.offline.models import Conflict
from portal.scanning import log
from portal.scanning.models import Device
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("conflicts")


class AllSeenFields(Fields):
    newest_id: Id


@blueprint.get("/conflicts")
@requires(Permission.VIEW_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(conflicts.ConflictQuery)
    query.seen = bool(query.seen)
    page = conflicts.find_conflicts(festival, query)
    scans = conflicts.scans_in(page.rows)
    names = log.names_in(list(scans.values()))
    return render_template("offline/conflicts/index.html", page=page, scans=scans, names=names, seen=query.seen)


@blueprint.post("/conflicts/<int:id>/seen")
@allowed_when_closed
@requires(Permission.MANAGE_SCANS)
def seen(festival: Festival, id: int) -> ResponseReturnValue:
    conflicts.mark_seen(Conflict.get(festival.id, id), current_actor().user_id, clock.now())
    return redirect(url_for(".index"))


@blueprint.post("/conflicts/seen")
@allowed_when_closed
@requires(Permission.MANAGE_SCANS)
def all_seen(festival: Festival) -> ResponseReturnValue:
    conflicts.mark_all_seen(festival, Form(AllSeenFields).read().newest_id, current_actor().user_id, clock.now())
    return redirect(url_for(".index"))


@blueprint.route("/conflicts/hand-in", methods=["GET", "POST"])
@allowed_when_closed
@requires(Permission.MANAGE_SCANS)
def hand_in(festival: Festival) -> ResponseReturnValue:
    form = Form(Fields)
    if form.submitted:
        with form.catching():
            if not (file := request.files.get("file")):
                raise invalid("file", _("Choose the file that the phone saved."))
            flash(saved_scans.summary(saved_scans.hand_in(festival, file.read(), current_actor().user_id, clock.now())))
            return redirect(url_for(".index"))
    return render_template("offline/conflicts/hand_in.html", form=form), form.status


def is_behind(device: Device) -> bool:
    return lag.is_behind(device, clock.now())
