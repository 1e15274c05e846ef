"""The form builder. With `?questionnaire_id=` it edits the questions of one of the form's questionnaires."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.fields import Fields, Id
from portal.core.i18n import labels
from portal.core.i18n.translation import _
from portal.core.problems import not_found
from portal.extra_fields import definitions
from portal.extra_fields.models import ExtraField
from portal.extra_fields.values import Definition, Definitions
from portal.festivals.models import Festival
from portal.questions import field_questions, questions
from portal.questions.questions import FORMS_ONLY, NO, YES, YES_OR_NO, Question
from portal.questions.ready_questions import ready_questions
from portal.registration import forms, question_templates, questionnaires
from portal.registration.forms import FormFields
from portal.registration.models import Questionnaire, RegistrationForm
from portal.registration.questionnaires import QuestionnaireFields
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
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
    keys, defined = {each.key for each in asked}, definitions.of_festival(festival)
    ready = {} if sheet.questionnaire else ready_questions()
    return render_template(
        "registration/questions.html",
        sheet=sheet,
        owner=sheet.form,
        questions=asked,
        conditions=dict(_conditions(asked)),
        hidden_with={
            each.key: first for first, *rest in questions.sections(asked) if first.hides_section for each in rest
        },
        ready=[each for each in ready.values() if each.key not in keys and not _is_there(each, asked, defined)],
        fields=[] if sheet.questionnaire else [each for each in defined if not _is_asked(each, asked, defined)],
        templates=question_templates.all_of(festival.organisation_id),
    )


@blueprint.route("/forms/<int:form_id>/questions/new", methods=["GET", "POST"])
@blueprint.route("/forms/<int:form_id>/questions/<key>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def edit(festival: Festival, form_id: int, key: str | None = None) -> ResponseReturnValue:
    sheet = QuestionList.open(festival, form_id)
    asked = sheet.questions
    place = questions.place_of(asked, key) if key else len(asked)
    question = asked[place] if key else None
    form = Form(Question, question, _as_typed(question) if question else {"hides_section": True})
    if form.submitted:
        with form.catching():
            depends_on, _sign, value = form.value("condition").partition("=")
            entered = {"options": None, "correct": None} | unflatten(form.values)
            changed = form.read(entered | {"key": key or "", "depends_on": depends_on, "depends_value": value})
            sheet.store([*asked[:place], changed, *asked[place + 1 :]])
            return redirect(sheet.url())
    types = [pair for pair in labels.choices("FieldType") if not (sheet.questionnaire and pair[0] in FORMS_ONLY)]
    defined = definitions.of_festival(festival)
    fills = defined.find(question.field_key or "") if question else None
    return render_template(
        "registration/question.html",
        fills=fills,
        fields=[] if sheet.questionnaire else [each.label for each in defined],
        form=form,
        sheet=sheet,
        record=question,
        types=[pair for pair in types if not fills or pair[0] in field_questions.types_for(fills)],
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


@blueprint.post("/forms/<int:form_id>/questions/extra-fields/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
def add_field(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    sheet, definition = QuestionList.open(festival, form_id), definitions.as_definition(ExtraField.get(festival.id, id))
    with telling_refusals():
        sheet.store([*sheet.questions, field_questions.question_for(definition)])
    return redirect(sheet.url())


@blueprint.post("/forms/<int:form_id>/question-templates/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
def add_template(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    sheet, template = QuestionList.open(festival, form_id), question_templates.get(festival.organisation_id, id)
    with telling_refusals():
        sheet.store(questions.appended(sheet.questions, questions.read(template.questions)))
    return redirect(sheet.url())


@blueprint.post("/forms/<int:form_id>/questions/<key>/keep")
@requires(Permission.MANAGE_REGISTRATION)
def keep(festival: Festival, form_id: int, key: str) -> ResponseReturnValue:
    """Saves a question as a template, or the section that it starts."""
    sheet = QuestionList.open(festival, form_id)
    asked = sheet.questions
    question = asked[questions.place_of(asked, key)]
    section = next(each for each in questions.sections(asked) if question in each)
    name, kept = (question.heading or "", section) if question.starts_section else (question.label, [question])
    with telling_refusals():
        question_templates.keep(festival.organisation_id, name, kept)
        flash(_("“%(name)s” is saved as a template for all your festivals.", name=name))
    return redirect(sheet.url())


@blueprint.get("/question-templates")
@requires(Permission.MANAGE_REGISTRATION)
def templates(festival: Festival) -> ResponseReturnValue:
    return render_template("registration/templates.html", templates=question_templates.all_of(festival.organisation_id))


@blueprint.post("/question-templates/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete_template(festival: Festival, id: int) -> ResponseReturnValue:
    template = question_templates.get(festival.organisation_id, id)
    return delete_and_return(lambda: question_templates.delete(template), url_for(".templates"))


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


def _is_asked(definition: Definition, asked: Sequence[Question], defined: Definitions) -> bool:
    return any(defined.find(each.field_key or each.label) == definition for each in asked)


def _is_there(ready: Question, asked: Sequence[Question], defined: Definitions) -> bool:
    """Tells whether the form has such a question, or the festival has a field of its own for it."""
    return bool(defined.find(ready.label)) or any(each.label.casefold() == ready.label.casefold() for each in asked)


def _as_typed(question: Question) -> dict[str, Any]:
    condition = f"{question.depends_on}={question.depends_value}" if question.depends_on else ""
    lines = {"options": "\n".join(question.options), "correct": "\n".join(question.correct)}
    is_undecided = not (question.heading and question.depends_on)
    return lines | {"condition": condition, "hides_section": question.hides_section or is_undecided}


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
