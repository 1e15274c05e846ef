"""Choosing and creating festivals."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core.database import db
from portal.festivals import festivals
from portal.festivals.models import Festival
from portal.web.access import pages, requires
from portal.web.forms import Form

blueprint = pages("festivals", under_festival=False)


@blueprint.get("/")
@requires(Permission.VIEW_FESTIVAL)
def home() -> ResponseReturnValue:
    own = _own()
    return redirect(url_for("overview.index", festival_id=own[0].id) if len(own) == 1 else url_for(".index"))


@blueprint.get("/festivals")
@requires(Permission.VIEW_FESTIVAL)
def index() -> ResponseReturnValue:
    return render_template("festivals/index.html", festivals=_own())


@blueprint.route("/festivals/new", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def new() -> ResponseReturnValue:
    form = Form(festivals.FestivalFields)
    if form.submitted:
        with form.catching():
            festival = festivals.create(current_actor().organisation_id, form.read())
            return redirect(url_for("overview.index", festival_id=festival.id))
    return render_template("festivals/new.html", form=form, time_zones=festivals.time_zones()), form.status


def _own() -> list[Festival]:
    query = festivals.of_organisation(current_actor().organisation_id)
    return list(db.session.scalars(query.order_by(Festival.start_date.desc(), Festival.id)))
