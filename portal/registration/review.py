"""What organisers decide about responses, and what applicants decide about their own."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import or_

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, count, paginate
from portal.core.fields import Id, Line, Note
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.documents import documents
from portal.documents.uploads import Upload
from portal.festivals.models import Festival
from portal.participants import block_review, contacts, photos
from portal.participants.models import Participant
from portal.questions import answers, questions
from portal.questions.questions import FieldType
from portal.registration import admitting, applying, attachments, letters, places, placing, recognising
from portal.registration.models import ERASED_DOMAIN, MAY_APPLY_AGAIN, RegistrationForm, Response, ResponseStatus
from portal.registration.placing import PlacementFields
from portal.shifts import applicants, assignments

_AT_A_TIME = 5
_ORDERS = {name: getattr(Response, name) for name in ("id", "name", "email", "status", "applied_at", "created_at")}


class ResponseQuery(Paging):
    status: ResponseStatus | None = Field(None, description="Without it, all but the `unconfirmed`.")
    has_changes: bool | None = Field(None, description="Whether changes to an accepted one wait for a review.")
    q: Line = Field(None, description="Part of the name or the address.")


class DecisionFields(PlacementFields):
    response_ids: list[Id] = Field(min_length=1, max_length=500)
    status: Literal["accepted", "rejected"]
    note: Note = Field(None, description="Is added to the mail.")
    despite_blocks: bool = Field(False, description="Accepts those who share only a name or a contact with a block.")


def find_responses(form: RegistrationForm, query: ResponseQuery) -> Page[Response]:
    status = Response.status == query.status if query.status else Response.status != ResponseStatus.UNCONFIRMED
    matching = Response.of(form.festival_id).filter_by(form_id=form.id).where(status)
    if query.has_changes is not None:
        matching = matching.where(Response.changes.is_not(None) if query.has_changes else Response.changes.is_(None))
    if query.q:
        columns = (Response.name, Response.email)
        matching = matching.where(or_(*(each.icontains(query.q, autoescape=True) for each in columns)))
    return paginate(matching, query, _ORDERS, "applied_at")


def get_locked(form: RegistrationForm, response_id: int) -> Response:
    places.lock_form(form)
    own = Response.of(form.festival_id).filter_by(form_id=form.id, id=response_id)
    if response := db.session.scalar(own.execution_options(populate_existing=True)):
        return response
    raise not_found()


def decide(festival: Festival, form: RegistrationForm, fields: DecisionFields, now: datetime) -> Sequence[Response]:
    """Returns those that changed, each of whom is mailed. An organiser may accept more than the form has places."""
    status, changed = ResponseStatus(fields.status), []
    placing.check(festival, fields.crowd_type_id, fields.group_ids)
    chosen = Response.all_referenced(festival.id, fields.response_ids, "response_ids")
    for ids in work.in_turns([response.id for response in _to_change(festival, form, chosen, fields)], _AT_A_TIME):
        places.lock_form(form)
        as_they_are = Response.of(festival.id).where(Response.id.in_(ids)).execution_options(populate_existing=True)
        changing = _to_change(festival, form, db.session.scalars(as_they_are.order_by(Response.id)).all(), fields)
        known = contacts.by_emails(festival.id, [response.email for response in changing])
        for response in changing:
            if status is ResponseStatus.ACCEPTED:
                listed = recognising.among(known[response.email], response.name)
                admitting.admit(festival, form, response, listed, fields)
            else:
                _step_down(festival, form, response, status)
        letters.tell(festival, form, changing, fields.note)
        changed += changing
    places.lock_form(form)
    places.offer_free_places(festival, form, now)
    return changed


def _to_change(
    festival: Festival, form: RegistrationForm, chosen: Sequence[Response], fields: DecisionFields
) -> list[Response]:
    """Returns those that the decision changes, or refuses it."""
    if any(response.form_id != form.id for response in chosen):
        raise invalid("response_ids", _("One of these belongs to another form."))
    status = ResponseStatus(fields.status)
    changing = [response for response in chosen if response.status is not status]
    matches = recognising.block_matches(festival, changing) if status is ResponseStatus.ACCEPTED else {}
    for response in changing:
        if response.status is ResponseStatus.UNCONFIRMED:
            raise conflict("unconfirmed", _("%(email)s has not confirmed this application.", email=response.email))
        block_review.refuse_match(matches.get(response.id), response.name, fields.despite_blocks)
    return changing


def decide_changes(festival: Festival, form: RegistrationForm, response: Response, approved: bool) -> None:
    """Approves or declines what was sent after an application was accepted, and mails the applicant."""
    if response.changes is None:
        raise conflict("no_changes", _("No changes to this application are waiting."))
    if approved:
        kept = applying.with_organisers_answers(form, response, response.changes["answers"])
        response.changes = response.changes | {"answers": kept}
        admitting.take_over_changes(response)
        admitting.pass_on_answers(festival, form, response)
    else:
        if response.photo:
            photos.discard(response.photo)
        documents.erase(attachments.waiting(response).values())
        response.changes, response.photo = None, None
    letters.tell_of_changes(festival, form, response, approved)


def count_changes(form: RegistrationForm) -> int:
    return count(Response.of(form.festival_id).filter_by(form_id=form.id).where(Response.changes.is_not(None)))


def take_offer(festival: Festival, form: RegistrationForm, response: Response, now: datetime) -> None:
    places.offer_free_places(festival, form, now)
    if response.status is not ResponseStatus.OFFERED:
        return
    response.status, response.proved = ResponseStatus.PENDING, True
    if form.auto_accept:
        admitting.admit_unless_in_doubt(festival, form, response)
    letters.tell(festival, form, [response])


def withdraw(festival: Festival, form: RegistrationForm, response: Response, now: datetime) -> None:
    if may_withdraw(response):
        person = Participant.find(festival.id, response.participant_id or 0)
        shifts = assignments.shifts_of(festival, person.id) if person and not response.awaits_proof else []
        _step_down(festival, form, response, ResponseStatus.WITHDRAWN)
        if person and shifts:
            applicants.withdrew.send(festival, person, shifts)
        places.offer_free_places(festival, form, now)


def may_withdraw(response: Response) -> bool:
    return response.status not in (ResponseStatus.UNCONFIRMED, ResponseStatus.REJECTED, *MAY_APPLY_AGAIN)


def annotate(festival: Festival, form: RegistrationForm, response: Response, given: Mapping[str, Any]) -> None:
    """Sets the answers that only organisers see."""
    asked = questions.read(form.questions)
    theirs = {question.key for question in asked if question.organiser_only}
    rest = {key: value for key, value in response.answers.items() if key not in theirs}
    unconditional = [each.model_copy(update={"depends_on": None}) for each in asked if each.key in theirs]
    response.answers = rest | answers.checked(festival, unconditional, given)
    admitting.pass_on_answers(festival, form, response, only=unconditional)


def attach(festival: Festival, form: RegistrationForm, response: Response, key: str, upload: Upload) -> None:
    """Gives an application a document that came another way, in place of any that it has for that question."""
    asked = questions.read(form.questions)
    if asked[questions.place_of(asked, key)].field_type is not FieldType.DOCUMENT:
        raise not_found()
    if response.email.endswith(ERASED_DOMAIN):
        raise conflict("erased", _("This application has been erased."))
    attachments.replace(response, (response.documents or {}) | attachments.store(festival, {key: upload}))
    response.answers = response.answers | {key: upload.name}
    if not response.awaits_proof:
        attachments.hand_over(response)


def delete(festival: Festival, form: RegistrationForm, response: Response, now: datetime) -> None:
    """Deletes a response. A participant that it made stays."""
    admitting.forget(response)
    places.offer_free_places(festival, form, now)


def _step_down(festival: Festival, form: RegistrationForm, response: Response, status: ResponseStatus) -> None:
    admitting.take_back(festival, form, response)
    response.status, response.tier_id = status, None
