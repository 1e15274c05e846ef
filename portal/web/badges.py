"""Printing badges, and showing them on the screen."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.badges import printing
from portal.badges.contents import badges_for
from portal.badges.qr import qr_data_url
from portal.core.database import db
from portal.core.outbox.models import Job
from portal.directory.search import PeopleQuery, find_people
from portal.festivals.models import Festival
from portal.web.access import pages, requires
from portal.web.forms import Form, read_query

blueprint = pages("badges")


@blueprint.route("/badges", methods=["GET", "POST"])
@requires(Permission.PRINT_BADGES)
def index(festival: Festival) -> ResponseReturnValue:
    form = Form(printing.PrintFields)
    if form.submitted:
        with form.catching():
            return redirect(url_for("jobs.show", id=printing.start(festival, form.read()).id))
    page = find_people(festival, read_query(PeopleQuery).model_copy(update={"per_page": 12}))
    badges, _without_code = badges_for(festival, [person.id for person in page.rows])
    runs = select(Job).filter_by(festival_id=festival.id, kind=printing.JOB).order_by(Job.id.desc()).limit(5)
    shown = {"page": page, "badges": badges, "qr": qr_data_url, "runs": db.session.scalars(runs).all()}
    return render_template("badges/index.html", form=form, **shown), form.status
