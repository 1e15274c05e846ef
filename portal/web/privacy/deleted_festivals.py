"""Deleted festivals, whose people can still be erased."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core.db.database import db
from portal.festivals import festivals
from portal.festivals.models import Festival
from portal.festivals.status import ConfirmationFields
from portal.privacy import erasing
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("deleted_festivals", under_festival=False)


def deleted_festivals() -> list[Festival]:
    return list(db.session.scalars(festivals.deleted_of(current_actor().organisation_id).order_by(Festival.id.desc())))


@blueprint.get("/festivals/deleted")
@requires(Permission.MANAGE_ORGANISATION)
def index() -> ResponseReturnValue:
    rows = [(festival, erasing.unfinished_job(festival)) for festival in deleted_festivals()]
    return render_template("privacy/deleted_festivals.html", rows=rows)


@blueprint.route("/festivals/deleted/<int:id>/erase", methods=["GET", "POST"])
@requires(Permission.MANAGE_ORGANISATION)
def erase(id: int) -> ResponseReturnValue:
    chosen, form = festivals.get_deleted(current_actor().organisation_id, id), Form(ConfirmationFields)
    if form.submitted:
        with form.catching():
            erasing.erase_everyone(chosen, form.read())
            return redirect(url_for(".index"))
    shown = {"chosen": chosen, "is_over": True, "back": url_for(".index")}
    return render_template("privacy/erase_everyone.html", form=form, **shown), form.status
