"""Printing badges, and showing them on the screen."""

import io

from flask import flash, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges import checks, print_log, printing, single
from portal.badges.contents import badges_for
from portal.badges.models import BadgeTemplate
from portal.badges.qr import qr_data_url
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.directory.search import PeopleQuery, find_people
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("badges")


@blueprint.route("/badges", methods=["GET", "POST"])
@requires(Permission.PRINT_BADGES)
def index(festival: Festival) -> ResponseReturnValue:
    form = Form(printing.PrintFields, suggested={"sort": "last_name"})
    if form.submitted:
        with form.catching():
            return redirect(url_for("jobs.show", id=printing.start(festival, form.read()).id))
    page = find_people(festival, read_query(PeopleQuery).model_copy(update={"per_page": 12}))
    printed, everyone = print_log.count_printed(festival)
    shown = {
        "page": page,
        "badges": badges_for(festival, [person.id for person in page.rows])[0],
        "qr": qr_data_url,
        "everyone": everyone,
        "printed": printed,
        "missing_glyphs": checks.unprintable_names(festival),
        "runs": printing.history(festival),
        "templates": BadgeTemplate.all_of(festival.id, BadgeTemplate.name),
        "groups": Group.all_of(festival.id, Group.name_key),
    }
    return render_template("badges/index.html", form=form, **shown), form.status


@blueprint.post("/badges/runs/<int:id>/cancel")
@requires(Permission.PRINT_BADGES)
def cancel(festival: Festival, id: int) -> ResponseReturnValue:
    try:
        printing.cancel(festival, id)
    except Problem as problem:
        if problem.status != 409:
            raise
        flash(problem.message, "warning")
    return redirect(url_for("jobs.show", id=id))


@blueprint.post("/people/<int:id>/badge")
@requires(Permission.PRINT_BADGES)
def print_one(festival: Festival, id: int) -> ResponseReturnValue:
    pdf = single.print_one(festival, Participant.get(festival.id, id))
    return send_file(io.BytesIO(pdf), download_name=_("badge.pdf"))
