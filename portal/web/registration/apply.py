"""The public form, and the next steps that a refusal leads to."""

from collections.abc import Sequence
from typing import Any, TypeVar

import flask
from flask import current_app, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import BaseModel

from portal.accounts.guard import public
from portal.core import clock
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.languages import speak_in_this_request
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.core.validation import validate
from portal.documents import uploads
from portal.engine.eligibility import NextStep
from portal.questions import answers, questions
from portal.questions.answers import GivenAnswers
from portal.questions.questions import MAX_DOCUMENTS, FieldType, Question
from portal.registration import applying, embedding, invitations, members, questionnaires, wording
from portal.registration.applying import Application, ResponseFields
from portal.registration.invitations import RequestFields
from portal.registration.judging import Judgement
from portal.registration.models import Mark, Response
from portal.registration.questionnaires import MAY_BE_TAKEN, SubmissionFields
from portal.web.kit.access import pages, without_csrf_token
from portal.web.kit.forms import Form, unflatten
from portal.web.registration.form_visits import Visit
from portal.web.registration.portraits import Portrait
from portal.web.registration.sent_documents import SentDocuments

# An applicant needs no cookie. `Visit` asks for a token where a request rests on a sign-in.
blueprint = without_csrf_token(pages("apply", under_festival=False))
F = TypeVar("F", bound=BaseModel)


@blueprint.before_request
def speak_as_asked() -> None:
    """A site that embeds a form names its language, as no cookie may remember a choice there."""
    speak_in_this_request(request.args.get("lang"))


@blueprint.after_request
def allow_listed_frames(response: flask.Response) -> flask.Response:
    """Lets the sites that the form lists show this answer, also a refusal."""
    if response.status_code < 500 and (slug := (request.view_args or {}).get("slug")):
        g.frame_ancestors = embedding.origins_for(slug)
    return response


@blueprint.route("/apply/<slug>", methods=["GET", "POST"], endpoint="form")
@public
@takes_up_to(images.MAX_REQUEST_BYTES + MAX_DOCUMENTS * uploads.MAX_BYTES)
def fill_in(slug: str) -> ResponseReturnValue:
    visit, portrait = Visit.open(slug), Portrait()
    asked = [question for question in questions.read(visit.form.questions) if not question.organiser_only]
    form, judgement = Form(ResponseFields, suggested={"email": visit.sender.email}), visit.judge()
    sent_along = SentDocuments(each.key for each in asked if each.field_type is FieldType.DOCUMENT)
    status = 200
    if form.submitted:
        with form.catching():
            outcome = _send(visit, form, asked, portrait, sent_along)
            if isinstance(outcome, Response):
                portrait.forget()
                sent_along.forget()
                if visit.sender.proved and outcome.email == visit.sender.email and not visit.is_embedded:
                    return redirect(url_for("application.show", token=outcome.token))
                return redirect(visit.url(".sent", key=None, visit=None, waits=None if judgement.eligible else 1))
            judgement, status = outcome, 403
    # What was typed is never thrown away, even if the form has closed meanwhile.
    shows_form = form.submitted or judgement.eligible or judgement.next_step is NextStep.JOIN_WAITLIST
    context = {"visit": visit, "form": form, "judgement": judgement, "questions": asked, "portrait": portrait}
    context["documents"] = sent_along
    return render_template("registration/applying/form.html", shows_form=shows_form, **context), max(
        status, form.status
    )


@blueprint.get("/embed.js")
@public
def embed_script() -> ResponseReturnValue:
    """Serves the script that fits a frame to its form. Other sites hold this address, so it never changes."""
    return current_app.send_static_file("js/registration/embed.js")


@blueprint.get("/apply/<slug>/sent")
@public
def sent(slug: str) -> ResponseReturnValue:
    """Shows the same thanks to everyone, so that it does not tell whether an address was known."""
    visit = Visit.open(slug)
    is_taken_in = not request.args.keys() & {"asked", "waits"}
    own = wording.own_words(visit.festival, visit.form, "confirmation" if is_taken_in else None)[1]
    return render_template("registration/applying/sent.html", visit=visit, own=own)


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
            return redirect(visit.url(".sent", key=None, visit=None, asked=1))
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
    visit: Visit, form: Form[ResponseFields], asked: Sequence[Question], portrait: Portrait, sent_along: SentDocuments
) -> Response | Judgement:
    errors: FieldErrors = {}
    key = next((question.key for question in asked if question.field_type is FieldType.PHOTO), None)
    try:
        if key:
            portrait.receive(f"answers.{key}")
    except Problem as problem:
        errors = problem.errors
    errors |= sent_along.receive()
    fields, given = _read(visit, form, asked, sent_along.names() | ({key: portrait.kept} if key else {}), errors)
    sender, photo = visit.as_typed(fields.email), portrait.store() if key in given else None
    application = Application(sender, fields.name, fields.phone, given, fields.join_waitlist, photo)
    application.uploads = {key: upload for key, upload in sent_along.held.items() if key in given}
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
