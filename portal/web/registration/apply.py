"""The public form, and the next steps that a refusal leads to."""

from collections.abc import Sequence
from typing import Any, TypeVar

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import BaseModel

from portal.accounts.guard import public
from portal.core import clock
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.core.validation import validate
from portal.engine.eligibility import NextStep
from portal.questions import answers, questions
from portal.questions.answers import GivenAnswers
from portal.questions.questions import FieldType, Question
from portal.registration import applying, invitations, members, questionnaires
from portal.registration.applying import Application, ResponseFields
from portal.registration.invitations import RequestFields
from portal.registration.judging import Judgement
from portal.registration.models import Mark, Response
from portal.registration.questionnaires import MAY_BE_TAKEN, SubmissionFields
from portal.web.kit.access import pages
from portal.web.kit.forms import Form, unflatten
from portal.web.registration.form_visits import Visit
from portal.web.registration.portraits import Portrait

blueprint = pages("apply", under_festival=False)
F = TypeVar("F", bound=BaseModel)


@blueprint.route("/apply/<slug>", methods=["GET", "POST"], endpoint="form")
@public
@takes_up_to(images.MAX_REQUEST_BYTES)
def fill_in(slug: str) -> ResponseReturnValue:
    visit, portrait = Visit.open(slug), Portrait()
    asked = [question for question in questions.read(visit.form.questions) if not question.organiser_only]
    form, judgement = Form(ResponseFields, suggested={"email": visit.sender.email}), visit.judge()
    status = 200
    if form.submitted:
        with form.catching():
            outcome = _send(visit, form, asked, portrait)
            if isinstance(outcome, Response):
                portrait.forget()
                if visit.sender.proved and outcome.email == visit.sender.email:
                    return redirect(url_for("application.show", token=outcome.token))
                return redirect(url_for(".sent", slug=slug))
            judgement, status = outcome, 403
    # What was typed is never thrown away, even if the form has closed meanwhile.
    shows_form = form.submitted or judgement.eligible or judgement.next_step is NextStep.JOIN_WAITLIST
    context = {"visit": visit, "form": form, "judgement": judgement, "questions": asked, "portrait": portrait}
    return render_template("registration/applying/form.html", shows_form=shows_form, **context), max(
        status, form.status
    )


@blueprint.get("/apply/<slug>/sent")
@public
def sent(slug: str) -> ResponseReturnValue:
    """Shows the same thanks to everyone, so that it does not tell whether an address was known."""
    return render_template("registration/applying/sent.html", visit=Visit.open(slug))


@blueprint.route("/apply/<slug>/ask", methods=["GET", "POST"])
@public
def ask(slug: str) -> ResponseReturnValue:
    """Asks for an invitation or for membership, whichever the form calls for."""
    visit = Visit.open(slug)
    step, form = visit.judge().next_step, Form(RequestFields, suggested={"email": visit.sender.email})
    if step not in (NextStep.REQUEST_INVITATION, NextStep.JOIN_ORGANIZATION):
        return redirect(visit.url())
    if form.submitted:
        with form.catching():
            fields = form.read()
            visit.as_typed(fields.email)
            send = members.apply if step is NextStep.JOIN_ORGANIZATION else invitations.request
            send(visit.festival, visit.form, fields)
            return redirect(url_for(".sent", slug=slug, asked=1))
    return render_template("registration/applying/ask.html", visit=visit, form=form, step=step), form.status


@blueprint.route("/apply/<slug>/questionnaire", methods=["GET", "POST"])
@public
def questionnaire(slug: str) -> ResponseReturnValue:
    visit = Visit.open(slug)
    due = [each for each, standing in questionnaires.standings(visit.form, visit.sender) if standing in MAY_BE_TAKEN]
    if not due or visit.judge().next_step is not NextStep.COMPLETE_QUESTIONNAIRE:
        return redirect(visit.url())
    if request.form.get("questionnaire_id", due[0].id, type=int) != due[0].id:  # Sent twice, and passed the first time.
        return redirect(visit.url())
    form, asked = Form(SubmissionFields, suggested={"email": visit.sender.email}), questions.read(due[0].questions)
    if form.submitted:
        with form.catching():
            fields, given = _read(visit, form, asked, {}, {})
            submission = questionnaires.submit(visit.festival, due[0], visit.as_typed(fields.email), given)
            visit.remember(submission)
            if submission.status is Mark.PASSED:
                flash(_("You passed %(name)s.", name=due[0].name))
            return redirect(visit.url())
    context = {"visit": visit, "form": form, "questionnaire": due[0], "questions": asked}
    return render_template("registration/applying/questionnaire.html", **context), form.status


def _send(
    visit: Visit, form: Form[ResponseFields], asked: Sequence[Question], portrait: Portrait
) -> Response | Judgement:
    errors: FieldErrors = {}
    key = next((question.key for question in asked if question.field_type is FieldType.PHOTO), None)
    try:
        if key:
            portrait.receive(f"answers.{key}")
    except Problem as problem:
        errors = problem.errors
    fields, given = _read(visit, form, asked, {key: portrait.kept} if key else {}, errors)
    sender, photo = visit.as_typed(fields.email), portrait.store() if key in given else None
    application = Application(sender, fields.name, fields.phone, given, fields.join_waitlist, photo)
    return applying.apply(visit.festival, visit.form, application, clock.now())


def _read(
    visit: Visit, form: Form[F], asked: Sequence[Question], more: dict[str, Any], errors: FieldErrors
) -> tuple[F, dict[str, Any]]:
    """Finds the mistakes in the fixed fields and in the answers in one go."""
    given = validate(GivenAnswers, unflatten(form.values)).answers | more
    try:
        form.read()
    except Problem as problem:
        errors = problem.errors | errors
    checked = answers.checked(visit.festival, asked, given, errors)
    return form.read(), checked
