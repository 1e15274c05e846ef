"""A festival's dates, settings and status."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.i18n.translation import _
from portal.festivals import festivals, status
from portal.festivals.models import Festival, FestivalStatus
from portal.festivals.read_only import allowed_when_closed
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form

blueprint = pages("settings")


@blueprint.route("/settings", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def edit(festival: Festival) -> ResponseReturnValue:
    form = Form(festivals.FestivalFields, festivals.FestivalFields.model_validate(festival))
    if form.submitted:
        with form.catching():
            festivals.update(festival, form.read())
            flash(_("Saved."))
            return redirect(url_for(".edit"))
    following = (each for each in status.NEXT[festival.status] if each is not FestivalStatus.CLOSED)
    steps = [(each, status.lacking_for(festival, each)) for each in following]
    return render_template(
        "festivals/settings/edit.html", form=form, time_zones=festivals.time_zones(), steps=steps
    ), form.status


@blueprint.post("/settings/status")
@requires(Permission.MANAGE_FESTIVAL)
def move(festival: Festival) -> ResponseReturnValue:
    status.move(festival, Form(status.StatusFields).read().status)
    flash(_("Saved."))
    return redirect(url_for(".edit"))


@blueprint.route("/settings/close", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def close(festival: Festival) -> ResponseReturnValue:
    form = Form(status.ConfirmationFields)
    if form.submitted:
        with form.catching():
            status.close(festival, form.read())
    if festival.is_closed:
        return redirect(url_for(".edit"))
    is_over = festival.calendar.span.end <= clock.now()
    return render_template("festivals/settings/close.html", form=form, is_over=is_over), form.status


@blueprint.post("/delete")
@allowed_when_closed
@requires(Permission.MANAGE_ORGANISATION)
def delete(festival: Festival) -> ResponseReturnValue:
    return delete_and_return(lambda: festivals.delete(festival), url_for("festivals.index"))
