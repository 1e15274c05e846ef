"""An applicant's own page, which the link in their mail opens."""

from collections.abc import Callable
from datetime import datetime

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core import audit, clock
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.passes import pass_links
from portal.questions import questions
from portal.registration import applying, letters, places, review
from portal.registration.models import RegistrationForm, Response, ResponseStatus
from portal.web.kit.secret_pages import enter_festival, secret_pages, unknown_link

blueprint = secret_pages("application")
_PAGES_A_MINUTE = 60


@blueprint.get("/application/<token>")
@public
def show(token: str) -> ResponseReturnValue:
    festival, form, response = _open(token)
    asked = questions.read(form.questions)
    public_keys = {question.key for question in asked if not question.organiser_only}
    # Reviewers can copy this link too, so the pass of someone who was already on the list goes only by mail.
    holder = response.participant_id if response.made_participant else None
    return render_template(
        "registration/applying/application.html",
        token=token,
        owner=form,
        response=response,
        news=letters.news(festival, form, response),
        questions=asked,
        given={key: value for key, value in response.answers.items() if key in public_keys},
        place_in_line=places.place_in_line(response) if response.status is ResponseStatus.WAITLISTED else None,
        pass_token=holder and pass_links.tokens_of([holder])[holder],
        may_withdraw=review.may_withdraw(response),
    )


@blueprint.post("/application/<token>/confirm")
@public
def confirm(token: str) -> ResponseReturnValue:
    festival, form, response = _open(token)
    outcome = applying.confirm(festival, form, review.get_locked(form, response.id), clock.now())
    if not isinstance(outcome, Response):
        flash(outcome.message, "danger")
    return redirect(url_for(".show", token=outcome.token if isinstance(outcome, Response) else token))


@blueprint.post("/application/<token>/take")
@public
def take(token: str) -> ResponseReturnValue:
    return _do(review.take_offer, token)


@blueprint.post("/application/<token>/withdraw")
@public
def withdraw(token: str) -> ResponseReturnValue:
    return _do(review.withdraw, token)


def _do(action: Callable[[Festival, RegistrationForm, Response, datetime], None], token: str) -> ResponseReturnValue:
    festival, form, response = _open(token)
    action(festival, form, review.get_locked(form, response.id), clock.now())
    return redirect(url_for(".show", token=token))


def _open(token: str) -> tuple[Festival, RegistrationForm, Response]:
    response = Response.opened_by(token)
    if response is None:
        raise unknown_link()
    count_attempt({f"application {response.token_hash.hex()}": _PAGES_A_MINUTE})
    festival = enter_festival(response.festival_id)
    audit.holding_a_link("forms", response.form_id)
    return festival, RegistrationForm.get(festival.id, response.form_id), response
