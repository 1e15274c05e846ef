"""What applicants are told, by mail and on their own page."""

from collections.abc import Collection, Sequence

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.i18n.languages import speaking
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.notices import Notice
from portal.passes import pass_links
from portal.registration import wording
from portal.registration.models import Mark, RegistrationForm, Response, ResponseStatus, Submission

_OCCASIONS: dict[ResponseStatus, wording.Occasion] = {
    ResponseStatus.PENDING: "confirmation",
    ResponseStatus.ACCEPTED: "acceptance",
    ResponseStatus.REJECTED: "rejection",
}


def form_url(form: RegistrationForm, key: str | None = None) -> str:
    return notices.link("apply.form", slug=form.slug, key=key)


def response_url(response: Response) -> str:
    return notices.link("application.show", token=response.token)


def news(festival: Festival, form: RegistrationForm, response: Response) -> tuple[str, str]:
    """Returns a headline and a text about a response's status. The text is the form's own, if it has one."""
    headline, text = _usual_news(festival, response)
    return headline, _own_news(festival, form, response)[1] or text


def usual_wording(festival: Festival, form: RegistrationForm) -> dict[str, str]:
    """Returns what is sent where a form has no words of its own, by the names of `WordingFields`."""
    invited = _usual_invitation(festival, form)
    usual = {"invitation_subject": invited[0], "invitation_text": invited[1]}
    for status, occasion in _OCCASIONS.items():
        headline, text = _usual_news(festival, Response(status=status))
        usual |= {f"{occasion}_subject": f"{headline}: {form.name}", f"{occasion}_text": text}
    return usual


def _own_news(festival: Festival, form: RegistrationForm, response: Response) -> tuple[str, str]:
    occasion = None if response.awaits_proof else _OCCASIONS.get(response.status)
    return wording.own_words(festival, form, occasion, response.name)


def _usual_news(festival: Festival, response: Response) -> tuple[str, str]:
    match response.status:
        case ResponseStatus.UNCONFIRMED:
            return _("Confirm your application"), _(
                "We already know this address, so we need to be sure that the application is yours. "
                "It counts once you confirm it. If you did not send it, do nothing."
            )
        case ResponseStatus.PENDING:
            return _("We have your application"), _("The organisers will look at it, and we will write to you again.")
        case ResponseStatus.ACCEPTED if response.awaits_proof:
            return _("Confirm your application"), _(
                "It is accepted. We already know this address, so confirm that it is yours, and you get your pass."
            )
        case ResponseStatus.ACCEPTED:
            return _("You are in"), _("Your application is accepted. Your pass shows what you get, and your shifts.")
        case ResponseStatus.REJECTED:
            return _("No place this time"), _("Thank you for applying. We are sorry that we cannot offer you a place.")
        case ResponseStatus.WAITLISTED:
            return _("You are on the waitlist"), _("We will write to you if a place comes free.")
        case ResponseStatus.OFFERED if response.offered_until:
            until = long_time(response.offered_until, festival.calendar)
            return _("A place has come free"), _("We keep it for you until %(time)s.", time=until)
        case ResponseStatus.WITHDRAWN:
            return _("Your application is withdrawn"), _("You can apply again while the form is open.")
    return _("The offer has run out"), _("The place went to the next in line. You can apply again.")


def tell(festival: Festival, form: RegistrationForm, responses: Sequence[Response], note: str | None = None) -> None:
    """Mails each the state of their application. The usual words have no name, since a stranger may have typed it."""
    settled = {each.participant_id for each in responses if each.participant_id and not each.awaits_proof}
    tokens, letters = pass_links.tokens_of(settled), []
    for response in responses:
        with speaking(response.language):
            headline, text = news(festival, form, response)
            button, url = _("Open your application"), response_url(response)
            if response.participant_id in tokens:
                text += "\n\n" + _("If you cannot come after all, withdraw here: %(url)s", url=url)
                button, url = _("Open your pass"), notices.link("passes.show", token=tokens[response.participant_id])
        own_subject, own_text = _own_news(festival, form, response)
        body = "\n\n".join(filter(None, (None if own_text else f"{festival.name}: {form.name}", text, note)))
        subject = own_subject or f"{headline}: {form.name}"
        letters.append(Notice(response.email, subject, body, button, url, response.participant_id, response.language))
    notices.send(festival, letters)


def tell_of_changes(festival: Festival, form: RegistrationForm, response: Response, approved: bool) -> None:
    with speaking(response.language):
        headline = _("Your changes are saved") if approved else _("Your changes were declined")
        text = _("Your application is still accepted. Open it to see the answers that we have now.")
        subject, button = f"{headline}: {form.name}", _("Open your application")
    body, url = f"{festival.name}: {form.name}\n\n{text}", response_url(response)
    notices.send(
        festival, [Notice(response.email, subject, body, button, url, response.participant_id, response.language)]
    )


def languages_of(participant_ids: Collection[int]) -> dict[int, str]:
    """Gives the language of each participant's latest application."""
    known = select(Response.participant_id, Response.language).order_by(Response.id)
    found = (
        db.session.execute(known.where(Response.participant_id.in_(ids))) for ids in batches(list(participant_ids))
    )
    return {id_: language for rows in found for id_, language in rows if id_ and language}


def invitation(festival: Festival, form: RegistrationForm, email: str, key: str, name: str | None) -> Notice:
    own, usual = wording.own_words(festival, form, "invitation", name), _usual_invitation(festival, form)
    return Notice(email, own[0] or usual[0], own[1] or usual[1], _("Apply"), form_url(form, key))


def _usual_invitation(festival: Festival, form: RegistrationForm) -> tuple[str, str]:
    return _("You are invited: %(form)s", form=form.name), _(
        "You are invited to apply to %(festival)s. The link is yours alone, and works once.", festival=festival.name
    )


def membership(festival: Festival, form: RegistrationForm, email: str, key: str) -> Notice:
    text = _("You are a member, so you can apply to %(festival)s. The link is yours alone.", festival=festival.name)
    return Notice(email, _("Your member's link: %(form)s", form=form.name), text, _("Apply"), form_url(form, key))


def mark(form: RegistrationForm, name: str, submission: Submission) -> Notice:
    passed = submission.status is Mark.PASSED
    text = _("You passed, and can go on with your application.") if passed else _("You did not pass this time.")
    subject = _("Your result: %(questionnaire)s", questionnaire=name)
    return Notice(submission.email, subject, text, _("Open the form"), form_url(form, submission.token))
