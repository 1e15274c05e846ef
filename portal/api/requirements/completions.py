"""Completions of a requirement, and deciding on documents."""

from datetime import date, datetime
from typing import Any

from apiflask import EmptySchema, FileSchema
from flask import Response
from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed
from portal.core.db.database import db
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Id
from portal.documents import documents
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.requirements import completions
from portal.requirements.completions import CompletionFields, ExpiryFields, RejectionFields
from portal.requirements.models import Completion, CompletionStatus, Requirement

blueprint = routes("Completions")

_ALL = "/requirements/<int:requirement_id>/completions"
_ONE = f"{_ALL}/<int:id>"


class CompletionOut(Stamped):
    requirement_id: int
    participant_id: int
    version: int
    status: CompletionStatus
    completed_at: datetime | None = Field(description="Of a document, when it was accepted.")
    recorded_by_id: int | None = Field(description="The account. Null if the person did it on their page.")
    valid_until: date | None
    score: int | None = Field(description="Per cent of the quiz.")
    document_id: int | None = Field(description="Set if they sent a document, which is at its `file`.")
    reason: str | None = Field(description="Why the document was not accepted.")


class CompletionQuery(Paging):
    participant_id: Id | None = None
    status: CompletionStatus | None = Field(None, description="Unless given, withdrawn ones are left out.")


@blueprint.get(_ALL)
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(CompletionQuery, location="query", arg_name="query")
@blueprint.output(list_of(CompletionOut))
def list_completions(festival: Festival, requirement_id: int, query: CompletionQuery) -> dict[str, Any]:
    """List completions."""
    wanted = completions.of_requirement(Requirement.get(festival.id, requirement_id)).filter_by(**query.filters())
    if not query.status and not query.updated_since:
        wanted = wanted.where(Completion.status != CompletionStatus.WITHDRAWN)
    page = paginate(wanted, query, {name: getattr(Completion, name) for name in ("id", "created_at", "updated_at")})
    return listed(page, page.rows)


@blueprint.post(_ALL)
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(CompletionFields, arg_name="fields")
@blueprint.output(CompletionOut, 201)
def record_completion(festival: Festival, requirement_id: int, fields: CompletionFields) -> CompletionOut:
    """Record that someone has met a requirement. If that is on record already, the answer is that record."""
    requirement = Requirement.get(festival.id, requirement_id)
    return CompletionOut.model_validate(completions.record(festival, requirement, fields, current_actor().user_id))


@blueprint.get(_ONE)
@requires(Permission.VIEW_PEOPLE)
@blueprint.output(CompletionOut)
def read_completion(festival: Festival, requirement_id: int, id: int) -> CompletionOut:
    """Read a completion."""
    return CompletionOut.model_validate(_get(festival, requirement_id, id)[1])


@blueprint.delete(_ONE)
@requires(Permission.EDIT_PEOPLE)
@blueprint.output(EmptySchema, 204)
def withdraw_completion(festival: Festival, requirement_id: int, id: int) -> tuple[str, int]:
    """Withdraw a completion. Its record stays."""
    requirement, completion = _get(festival, requirement_id, id)
    completions.withdraw(festival, requirement, [completion])
    return NO_CONTENT


@blueprint.get(f"{_ONE}/file")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.output(FileSchema(), content_type="application/octet-stream")
def read_completion_document(festival: Festival, requirement_id: int, id: int) -> Response:
    """Download the document that someone sent."""
    return documents.send(db.session.get(Document, _get(festival, requirement_id, id)[1].document_id or 0))


@blueprint.post(f"{_ONE}/accept")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(ExpiryFields, arg_name="fields")
@blueprint.output(CompletionOut)
def accept_document(festival: Festival, requirement_id: int, id: int, fields: ExpiryFields) -> CompletionOut:
    """Accept a document. Without `valid_until`, it keeps the day that the person entered."""
    requirement, completion = _get(festival, requirement_id, id)
    completions.accept(festival, requirement, completion, fields, current_actor().user_id)
    return CompletionOut.model_validate(completion)


@blueprint.post(f"{_ONE}/reject")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(RejectionFields, arg_name="fields")
@blueprint.output(CompletionOut)
def reject_document(festival: Festival, requirement_id: int, id: int, fields: RejectionFields) -> CompletionOut:
    """Reject a document, so that the person sends another."""
    requirement, completion = _get(festival, requirement_id, id)
    completions.reject(festival, requirement, completion, fields, current_actor().user_id)
    return CompletionOut.model_validate(completion)


def _get(festival: Festival, requirement_id: int, id: int) -> tuple[Requirement, Completion]:
    requirement = Requirement.get(festival.id, requirement_id)
    return requirement, completions.get_completion(requirement, id)
