"""Responses to forms, and their review."""

from datetime import datetime
from typing import Any, Literal

import flask
from apiflask import EmptySchema, FileSchema
from apiflask.fields import UploadFile
from pydantic import ConfigDict, Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.errors import refused
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core import clock
from portal.core.fields import Fields, Note
from portal.core.http.body_limits import takes_up_to
from portal.documents import documents, uploads
from portal.festivals.models import Festival
from portal.questions import answers, questions
from portal.questions.answers import Answers
from portal.registration import applying, attachments, letters, review
from portal.registration.applying import Application, ResponseFields
from portal.registration.models import RegistrationForm, Response, ResponseStatus
from portal.registration.placing import PlacementFields
from portal.registration.review import DecisionFields, ResponseQuery
from portal.registration.who_applies import owner_of

blueprint = routes("Responses")


class ResponseOut(Stamped):
    form_id: int
    name: str
    email: str
    phone: str | None
    answers: dict[str, Any]
    changes: dict[str, Any] | None = Field(
        description="The `phone` and `answers` that were sent after it was accepted, until they are reviewed."
    )
    status: ResponseStatus
    participant_id: int | None
    tier_id: int | None
    offered_until: datetime | None
    url: str = Field("", description="The applicant's own page.")


class DocumentFields(Fields):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile


class DocumentQuery(Fields):
    waiting: bool = Field(False, description="The one that came with changes, which are not reviewed yet.")


class _Status(Fields):
    status: Literal["accepted", "rejected", "withdrawn"] | None = None


class ResponsePatch(PlacementFields, _Status):  # So `status` comes first, and is the description's example.
    note: Note = Field(None, description="Is added to the mail.")
    despite_blocks: bool = Field(False, description="Accepts one who shares only a name or a contact with a block.")
    changes: Literal["approved", "declined"] | None = None
    answers: Answers | None = Field(None, description="Changes the answers that only organisers see.")


class DecidedOut(Shape):
    changed: int


@blueprint.get("/forms/<int:form_id>/responses")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(ResponseQuery, location="query", arg_name="query")
@blueprint.output(list_of(ResponseOut))
def list_responses(festival: Festival, form_id: int, query: ResponseQuery) -> dict[str, Any]:
    page = review.find_responses(RegistrationForm.get(festival.id, form_id), query)
    return listed(page, map(_present, page.rows))


@blueprint.post("/forms/<int:form_id>/responses")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(ResponseFields, arg_name="fields")
@blueprint.output(ResponseOut, 201)
def create_response(festival: Festival, form_id: int, fields: ResponseFields) -> ResponseOut | flask.Response:
    """Apply as that person.

    A refusal is a 403 with `eligible`, `reason`, `message` and `next_step`. A repeat gives the same response.
    Another name on the same address is another response.
    """
    form = RegistrationForm.get(festival.id, form_id)
    given = answers.checked_from_a_program(festival, questions.read(form.questions), fields.answers)
    application = Application(owner_of(fields.email), fields.name, fields.phone, given, fields.join_waitlist)
    outcome = applying.apply(festival, form, application, clock.now())
    if isinstance(outcome, Response):
        return _present(outcome)
    return refused(str(outcome.reason), outcome.message, eligible=False, next_step=outcome.next_step)


@blueprint.post("/forms/<int:form_id>/responses/decide")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(DecisionFields, arg_name="fields")
@blueprint.output(DecidedOut)
def decide_responses(festival: Festival, form_id: int, fields: DecisionFields) -> DecidedOut:
    form = RegistrationForm.get(festival.id, form_id)
    return DecidedOut(changed=len(review.decide(festival, form, fields, clock.now())))


@blueprint.get("/forms/<int:form_id>/responses/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(ResponseOut)
def read_response(festival: Festival, form_id: int, id: int) -> ResponseOut:
    return _present(Response.of_form(RegistrationForm.get(festival.id, form_id), id))


@blueprint.patch("/forms/<int:form_id>/responses/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(ResponsePatch, arg_name="patch")
@blueprint.output(ResponseOut)
def update_response(festival: Festival, form_id: int, id: int, patch: ResponsePatch) -> ResponseOut:
    form = RegistrationForm.get(festival.id, form_id)
    response = review.get_locked(form, id)
    if patch.answers is not None:
        review.annotate(festival, form, response, response.answers | patch.answers)
    if patch.changes:
        review.decide_changes(festival, form, response, approved=patch.changes == "approved")
    if patch.status == "withdrawn":
        review.withdraw(festival, form, response, clock.now())
    elif patch.status:
        decision = DecisionFields(response_ids=[id], **patch.model_dump(exclude={"changes", "answers"}))
        review.decide(festival, form, decision, clock.now())
    return _present(response)


@blueprint.delete("/forms/<int:form_id>/responses/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(EmptySchema, 204)
def delete_response(festival: Festival, form_id: int, id: int) -> tuple[str, int]:
    form = RegistrationForm.get(festival.id, form_id)
    review.delete(festival, form, review.get_locked(form, id), clock.now())
    return NO_CONTENT


@blueprint.get("/forms/<int:form_id>/responses/<int:id>/documents/<key>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(DocumentQuery, location="query", arg_name="query")
@blueprint.output(FileSchema(), content_type="application/octet-stream")
def read_response_document(festival: Festival, form_id: int, id: int, key: str, query: DocumentQuery) -> flask.Response:
    """Download the document that answers a question. In `answers` is its name."""
    response = Response.of_form(RegistrationForm.get(festival.id, form_id), id)
    return documents.send(attachments.get(response, key, query.waiting))


@blueprint.post("/forms/<int:form_id>/responses/<int:id>/documents/<key>")
@requires(Permission.MANAGE_REGISTRATION)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(DocumentFields, location="files", arg_name="fields")
@blueprint.output(ResponseOut)
def set_response_document(festival: Festival, form_id: int, id: int, key: str, fields: DocumentFields) -> ResponseOut:
    """Answer a question with a document."""
    form = RegistrationForm.get(festival.id, form_id)
    upload = uploads.check(fields.file.stream, fields.file.filename)
    response = review.get_locked(form, id)
    review.attach(festival, form, response, key, upload)
    return _present(response)


def _present(response: Response) -> ResponseOut:
    return ResponseOut.model_validate(response).model_copy(update={"url": letters.response_url(response)})
