"""A person's data export, and erasing one person or everyone."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.festivals.status import ConfirmationFields
from portal.privacy import data_export, erasing, subjects
from portal.privacy.erasing import EraseFields, RetentionFields
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("privacy")


@blueprint.route("/privacy", methods=["GET", "POST"])
@requires(Permission.ERASE_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    form = Form(RetentionFields, RetentionFields.model_validate(festival))
    if form.submitted:
        with form.catching():
            erasing.set_retention(festival, form.read())
            flash(_("Saved."))
            return redirect(url_for(".index"))
    query = read_query(subjects.DeletedQuery)
    deleted, job = subjects.deleted_people(festival, query), erasing.unfinished_job(festival)
    return render_template("privacy/index.html", form=form, query=query, deleted=deleted, job=job), form.status


@blueprint.route("/privacy/erase", methods=["GET", "POST"])
@requires(Permission.ERASE_PEOPLE)
def erase_everyone(festival: Festival) -> ResponseReturnValue:
    form = Form(ConfirmationFields)
    if form.submitted:
        with form.catching():
            return redirect(url_for("jobs.show", id=erasing.erase_everyone(festival, form.read()).id))
    shown = {"chosen": festival, "is_over": festival.calendar.span.end <= clock.now(), "back": url_for(".index")}
    return render_template("privacy/erase_everyone.html", form=form, **shown), form.status


@blueprint.get("/people/<int:id>/data.zip")
@requires(Permission.ERASE_PEOPLE)
def download(festival: Festival, id: int) -> ResponseReturnValue:
    return data_export.send_zip(festival, subjects.get_anyone(festival, id))


@blueprint.route("/people/<int:id>/erase", methods=["GET", "POST"])
@requires(Permission.ERASE_PEOPLE)
def erase(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = subjects.get_anyone(festival, id), Form(EraseFields)
    back = url_for(".index") if person.deleted_at else url_for("person.show", id=id)
    if form.submitted:
        with form.catching():
            erasing.erase_person(festival, person, form.read())
            flash(_("Erased."))
            return redirect(back)
    others = [each for each in subjects.other_entries_of(festival, person) if not each.erased_at]
    return render_template("privacy/erase.html", form=form, person=person, others=others, back=back), form.status
