"""The form builder. With `?questionnaire_id=` it edits the questions of one of the form's questionnaires."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.fields import Fields, Id
from portal.core.i18n import labels
from portal.core.i18n.translation import _
from portal.core.problems import not_found
from portal.festivals.models import Festival
from portal.questions import questions
from portal.questions.questions import FORMS_ONLY, NO, YES, YES_OR_NO, Question
from portal.questions.ready_questions import ready_questions
from portal.registration import forms, questionnaires
from portal.registration.forms import FormFields
from portal.registration.models import Questionnaire, RegistrationForm
from portal.registration.questionnaires import QuestionnaireFields
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, read_query, unflatten

blueprint = pages("form_builder")


class QuestionnaireChoice(Fields):
    questionnaire_id: Id | None = None


@dataclass
class QuestionList:
    """The list of questions that is being edited."""

    festival: Festival
    form: RegistrationForm
    questionnaire: Questionnaire | None

    @classmethod
    def open(cls, festival: Festival, form_id: int) -> "QuestionList":
        get = RegistrationForm.get_locked if request.method == "POST" else RegistrationForm.get
        form, wanted = get(festival.id, form_id), read_query(QuestionnaireChoice).questionnaire_id
        return cls(festival, form, Questionnaire.of_form(form, wanted) if wanted else None)

    @property
    def questions(self) -> list[Question]:
        return questions.read((self.questionnaire or self.form).questions)

    def store(self, changed: Sequence[Question]) -> None:
        update = {"questions": list(changed)}
        if self.questionnaire:
            fields = QuestionnaireFields.model_validate(self.questionnaire).model_copy(update=update)
            questionnaires.save(self.festival, fields, self.questionnaire)
        else:
            forms.save(self.festival, FormFields.model_validate(self.form).model_copy(update=update), self.form)

    def url(self, endpoint: str = ".index", key: str | None = None) -> str:
        return url_for(
            endpoint, form_id=self.form.id, questionnaire_id=self.questionnaire and self.questionnaire.id, key=key
        )


@blueprint.get("/forms/<int:form_id>/questions")
@requires(Permission.MANAGE_REGISTRATION)
def index(festival: Festival, form_id: int) -> ResponseReturnValue:
    sheet = QuestionList.open(festival, form_id)
    asked = sheet.questions
    ready = {} if sheet.questionnaire else ready_questions()
    return render_template(
        "registration/questions.html",
        sheet=sheet,
        owner=sheet.form,
        questions=asked,
        conditions=dict(_conditions(asked)),
        ready=[each for key, each in ready.items() if all(question.key != key for question in asked)],
    )


@blueprint.route("/forms/<int:form_id>/questions/new", methods=["GET", "POST"])
@blueprint.route("/forms/<int:form_id>/questions/<key>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def edit(festival: Festival, form_id: int, key: str | None = None) -> ResponseReturnValue:
    sheet = QuestionList.open(festival, form_id)
    asked = sheet.questions
    place = questions.place_of(asked, key) if key else len(asked)
    question = asked[place] if key else None
    form = Form(Question, question, _as_typed(question) if question else None)
    if form.submitted:
        with form.catching():
            depends_on, _sign, value = form.value("condition").partition("=")
            entered = {"options": None, "correct": None} | unflatten(form.values)
            changed = form.read(entered | {"key": key or "", "depends_on": depends_on, "depends_value": value})
            sheet.store([*asked[:place], changed, *asked[place + 1 :]])
            return redirect(sheet.url())
    types = [pair for pair in labels.choices("FieldType") if not (sheet.questionnaire and pair[0] in FORMS_ONLY)]
    return render_template(
        "registration/question.html",
        form=form,
        sheet=sheet,
        record=question,
        types=types,
        conditions=_conditions(asked[:place]),
    ), form.status


@blueprint.post("/forms/<int:form_id>/questions/<key>/add")
@requires(Permission.MANAGE_REGISTRATION)
def add_ready(festival: Festival, form_id: int, key: str) -> ResponseReturnValue:
    sheet, ready = QuestionList.open(festival, form_id), ready_questions()
    if key not in ready:
        raise not_found()
    with telling_refusals():
        sheet.store([*sheet.questions, ready[key]])
    return redirect(sheet.url())


@blueprint.post("/forms/<int:form_id>/questions/<key>/move")
@requires(Permission.MANAGE_REGISTRATION)
def move(festival: Festival, form_id: int, key: str) -> ResponseReturnValue:
    sheet = QuestionList.open(festival, form_id)
    with telling_refusals():
        sheet.store(questions.moved(sheet.questions, key, -1 if request.form.get("direction") == "up" else 1))
        return redirect(f"{sheet.url()}#question-{key}")
    return redirect(sheet.url())


@blueprint.post("/forms/<int:form_id>/questions/<key>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete(festival: Festival, form_id: int, key: str) -> ResponseReturnValue:
    sheet = QuestionList.open(festival, form_id)
    with telling_refusals():
        sheet.store([question for question in sheet.questions if question.key != key])
    return redirect(sheet.url())


def _as_typed(question: Question) -> dict[str, str]:
    condition = f"{question.depends_on}={question.depends_value}" if question.depends_on else ""
    return {"options": "\n".join(question.options), "correct": "\n".join(question.correct), "condition": condition}


def _conditions(earlier: Sequence[Question]) -> list[tuple[str, str]]:
    words = {YES: _("Yes"), NO: _("No")}
    return [
        (
            f"{question.key}={answer}",
            f"{question.label} → {words[answer] if question.field_type in YES_OR_NO else answer}",
        )
        for question in earlier
        for answer in question.fixed_answers
    ]
