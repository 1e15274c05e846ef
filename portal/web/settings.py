"""A festival's dates and settings."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.translation import _
from portal.festivals import festivals
from portal.festivals.models import Festival
from portal.web.access import pages, requires
from portal.web.editors import delete_and_return
from portal.web.forms import Form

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
    return render_template("settings/edit.html", form=form, time_zones=festivals.time_zones()), form.status


@blueprint.post("/delete")
@requires(Permission.MANAGE_FESTIVAL)
def delete(festival: Festival) -> ResponseReturnValue:
    return delete_and_return(lambda: festivals.delete(festival), url_for("festivals.index"))
