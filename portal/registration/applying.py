"""Taking in an application. One typed with an address that is already known waits for that address to confirm it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pydantic import Field

from portal.core.db.database import db
from portal.core.fields import Email, Fields, Line, Name
from portal.documents import documents
from portal.documents.uploads import Upload
from portal.engine.eligibility import NextStep, Reason
from portal.festivals.models import Festival
from portal.participants import contacts, photos
from portal.questions.answers import Answers
from portal.registration import admitting, attachments, invitations, letters, places, recognising
from portal.registration.judging import Judgement, judge
from portal.registration.models import MAY_APPLY_AGAIN, RegistrationForm, Response, ResponseStatus
from portal.registration.who_applies import Sender, owner_of


class ResponseFields(Fields):
    name: Name
    email: Email
    phone: Line = None
    answers: Answers = Field(default_factory=dict, description="By each question's key or label.")
    join_waitlist: bool = Field(False, description="If the form is full and has one.")


@dataclass
class Application:
    """Its answers have been checked."""

    sender: Sender
    name: str
    phone: str | None
    answers: dict[str, Any]
    join_waitlist: bool = False
    photo: str | None = None
    uploads: dict[str, Upload] = field(default_factory=dict)  # By question. One that nothing takes goes in a day.
    documents: dict[str, int] = field(default_factory=dict)  # Those of an unconfirmed response, which has kept them.


def apply(festival: Festival, form: RegistrationForm, application: Application, now: datetime) -> Response | Judgement:
    """Takes in an application. Returns the response, or the refusal."""
    outcome = _take_in(festival, form, application, now)
    if application.photo:  # No response took it over.
        photos.discard(application.photo)
    return outcome


def confirm(festival: Festival, form: RegistrationForm, response: Response, now: datetime) -> Response | Judgement:
    """Confirms a response for whoever opened the mailed link. An unconfirmed one then counts as sent by them."""
    places.lock_form(form)
    if response.status is not ResponseStatus.UNCONFIRMED:
        if response.awaits_proof:
            response.proved = True
            admitting.join(festival, form, response)
            letters.tell(festival, form, [response])
        return response
    sender = owner_of(response.email)
    application = Application(sender, response.name, response.phone, response.answers, True, response.photo)
    application.documents = dict(response.documents or {})
    outcome = _take_in(festival, form, application, now, response)
    if isinstance(outcome, Response) and outcome is not response:
        response.photo, response.documents = application.photo, application.documents
        admitting.forget(response)
    return outcome


def with_organisers_answers(form: RegistrationForm, response: Response, given: dict[str, Any]) -> dict[str, Any]:
    """Adds what organisers have filled in, which an applicant never changes."""
    theirs = {each["key"] for each in form.questions if each["organiser_only"]}
    return given | {key: value for key, value in response.answers.items() if key in theirs}


def _take_in(
    festival: Festival, form: RegistrationForm, application: Application, now: datetime, draft: Response | None = None
) -> Response | Judgement:
    sender, email = application.sender, application.sender.email or ""
    known = contacts.by_email(festival.id, email)
    places.lock_form(form)
    places.offer_free_places(festival, form, now)  # Nobody passes those who wait.
    earlier = db.session.scalars(Response.of(festival.id).filter_by(form_id=form.id, email=email)).all()
    own = recognising.own_response(earlier, application.name, recognising.among(known, application.name))
    judgement = judge(festival, form, sender, now, recognising.is_blocked(known, application.name))
    stands = own is not None and own.status not in MAY_APPLY_AGAIN
    jumps_the_line = own is not None and own.status is ResponseStatus.WAITLISTED and judgement.eligible  # Invited.
    if sender.proved and own and stands and not jumps_the_line and judgement.reason is not Reason.BLOCKED:
        invitations.use_up(form, email)
        return own if judgement.reason is Reason.EVENT_NOT_OPEN else _change(festival, form, own, application)
    if not sender.proved and (repeat := _repeat_of(application, earlier)):
        return repeat
    if not (judgement.eligible or (application.join_waitlist and judgement.next_step is NextStep.JOIN_WAITLIST)):
        return judgement
    if not sender.proved and (known or any(each.status is not ResponseStatus.UNCONFIRMED for each in earlier)):
        response = _write(festival, form, None, application, ResponseStatus.UNCONFIRMED, now)
    else:
        status = ResponseStatus.PENDING if judgement.eligible else ResponseStatus.WAITLISTED
        response = _write(festival, form, own or draft, application, status, now)
        _enter(festival, form, response, judgement)
    letters.tell(festival, form, [response])
    return response


def _repeat_of(application: Application, earlier: Sequence[Response]) -> Response | None:
    """The same form, sent twice from one browser."""
    sent = (application.sender.browser, application.name, application.phone, application.answers)
    alike = (each for each in earlier if (each.browser, each.name, each.phone, each.answers) == sent)
    return next((each for each in alike if each.status not in MAY_APPLY_AGAIN), None)


def _enter(festival: Festival, form: RegistrationForm, response: Response, judgement: Judgement) -> None:
    if judgement.eligible:
        response.tier_id = judgement.tier_id
        if response.proved:
            invitations.use_up(form, response.email)
        if form.auto_accept:
            admitting.admit_unless_in_doubt(festival, form, response)


def _change(festival: Festival, form: RegistrationForm, response: Response, application: Application) -> Response:
    """What an organiser has accepted stays as it is until they have seen the changes."""
    if response.status is not ResponseStatus.ACCEPTED or response.awaits_proof:
        _fill(festival, form, response, application)
        admitting.join(festival, form, response)
        return response
    sent: dict[str, Any] = {
        "phone": application.phone,
        "answers": with_organisers_answers(form, response, application.answers),
    }
    _take_photo(response, application)
    documents.erase(attachments.waiting(response).values())
    if sent_along := _take_documents(festival, application):
        sent["documents"] = sent_along
    is_the_same = sent == {"phone": response.phone, "answers": response.answers} and not response.photo
    response.changes, response.proved = None if is_the_same else sent, True
    return response


def _write(
    festival: Festival,
    form: RegistrationForm,
    existing: Response | None,
    application: Application,
    status: ResponseStatus,
    now: datetime,
) -> Response:
    response = (
        existing
        or Response(
            festival_id=form.festival_id, form_id=form.id, email=application.sender.email, answers={}
        ).with_new_token()
    )
    response.status, response.applied_at, response.tier_id = status, now, None
    _fill(festival, form, response, application)
    db.session.add(response)
    db.session.flush()
    return response


def _fill(festival: Festival, form: RegistrationForm, response: Response, application: Application) -> None:
    response.answers = with_organisers_answers(form, response, application.answers)
    response.name, response.phone = application.name, application.phone
    response.proved, response.browser = application.sender.proved, application.sender.browser
    _take_photo(response, application)
    attachments.replace(response, _take_documents(festival, application))


def _take_documents(festival: Festival, application: Application) -> dict[str, int]:
    taken = application.documents | attachments.store(festival, application.uploads)
    application.documents, application.uploads = {}, {}
    return taken


def _take_photo(response: Response, application: Application) -> None:
    if application.photo:
        if response.photo and response.photo != application.photo:
            photos.discard(response.photo)
        response.photo, application.photo = application.photo, None
