"""A form's questionnaires, and marking what people answered."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.paging import Paging, paginate
from portal.core.i18n.translation import _
from portal.core.validation import validate
from portal.festivals import records
from portal.festivals.models import Festival
from portal.questions import questions
from portal.registration import questionnaires
from portal.registration.models import Mark, Questionnaire, RegistrationForm, Submission
from portal.registration.questionnaires import MarkFields, QuestionnaireFields
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.errors import back_or
from portal.web.kit.forms import Form, read_query, unflatten

blueprint = pages("questionnaires")


@blueprint.route("/forms/<int:form_id>/questionnaires/new", methods=["GET", "POST"])
@blueprint.route("/forms/<int:form_id>/questionnaires/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def edit(festival: Festival, form_id: int, id: int | None = None) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    record = None if id is None else Questionnaire.of_form(owner, id)
    form = Form(QuestionnaireFields, QuestionnaireFields.model_validate(record) if record else None)
    if form.submitted:
        with form.catching():
            saved = questionnaires.save(festival, form.read(unflatten(form.values) | {"form_id": form_id}), record)
            return redirect(url_for("form_builder.index", form_id=form_id, questionnaire_id=saved.id))
    return render_template("registration/questionnaire.html", form=form, owner=owner, record=record), form.status


@blueprint.post("/forms/<int:form_id>/questionnaires/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    record = Questionnaire.of_form(RegistrationForm.get(festival.id, form_id), id)
    return delete_and_return(lambda: records.delete(record), url_for("registration.conditions", form_id=form_id))


@blueprint.get("/questionnaires/<int:id>/submissions")
@requires(Permission.MANAGE_REGISTRATION)
def submissions(festival: Festival, id: int) -> ResponseReturnValue:
    questionnaire = Questionnaire.get(festival.id, id)
    orders = {"id": Submission.id, "marked": Submission.status != Mark.PENDING}
    page = paginate(Submission.of(festival.id).filter_by(questionnaire_id=id), read_query(Paging), orders, "marked,id")
    asked = questions.read(questionnaire.questions)
    return render_template("registration/submissions.html", questionnaire=questionnaire, questions=asked, page=page)


@blueprint.post("/submissions/<int:id>/mark")
@requires(Permission.MANAGE_REGISTRATION)
def mark(festival: Festival, id: int) -> ResponseReturnValue:
    submission = Submission.get_locked(festival.id, id)
    questionnaires.mark(festival, submission, validate(MarkFields, request.form.to_dict()))
    flash(_("Saved."))
    return back_or(url_for(".submissions", id=submission.questionnaire_id))
