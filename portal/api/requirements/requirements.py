"""Requirements, their PDFs and versions, and who has met them."""

from datetime import date, datetime
from typing import Any

from apiflask import EmptySchema, FileSchema
from apiflask.fields import UploadFile
from flask import Response
from pydantic import ConfigDict, Field
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Fields, Id
from portal.core.http.body_limits import takes_up_to
from portal.documents import documents, uploads
from portal.documents.kinds import Family
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember
from portal.requirements import progress, requirements
from portal.requirements.models import Requirement, RequirementVersion
from portal.requirements.progress import Progress
from portal.requirements.quizzes import QuizQuestion
from portal.requirements.requirements import RequirementFields, StoredFields

blueprint = routes("Requirements")


class RequirementOut(StoredFields, Stamped):
    version: int
    counts_from_version: int = Field(description="A completion of an older version does not count.")
    document_id: int | None = Field(description="Set if it has a PDF, which is at its `file`.")


class RequirementPdfFields(Fields):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile
    ask_again: bool = False


class RequirementVersionOut(Shape):
    version: int
    created_at: datetime
    text: str | None
    document_id: int | None
    quiz: list[QuizQuestion]
    asked_again: bool


class StandingQuery(Paging):
    progress: Progress | None = None
    group_id: Id | None = None


class StandingOut(Shape):
    participant_id: int
    progress: Progress
    completion_id: int | None = Field(description="The accepted one that lasts longest.")
    valid_until: date | None


# Whoever scans may read the festival, and must not read the right answers.
Collection(
    Requirement,
    RequirementFields,
    RequirementOut,
    requirements.save,
    requirements.delete,
    to_read=Permission.VIEW_PEOPLE,
).register(blueprint)


@blueprint.get("/requirements/<int:id>/file")
@requires(Permission.VIEW_PEOPLE)
@blueprint.output(FileSchema(), content_type="application/pdf")
def read_requirement_pdf(festival: Festival, id: int) -> Response:
    """Download a requirement's PDF."""
    return documents.send(db.session.get(Document, Requirement.get(festival.id, id).document_id or 0))


@blueprint.post("/requirements/<int:id>/file")
@requires(Permission.MANAGE_SETUP)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(RequirementPdfFields, location="files", arg_name="fields")
@blueprint.output(RequirementOut)
def set_requirement_pdf(festival: Festival, id: int, fields: RequirementPdfFields) -> RequirementOut:
    """Give a requirement a PDF, which makes a new version."""
    Requirement.get(festival.id, id)
    pdf = uploads.check(fields.file.stream, fields.file.filename, families=[Family.PDF])
    requirement = Requirement.get_locked(festival.id, id)
    current = RequirementFields.model_validate(requirement).model_copy(update={"ask_again": fields.ask_again})
    return RequirementOut.model_validate(requirements.save(festival, current, requirement, pdf))


@blueprint.delete("/requirements/<int:id>/file")
@requires(Permission.MANAGE_SETUP)
@blueprint.output(EmptySchema, 204)
def delete_requirement_pdf(festival: Festival, id: int) -> tuple[str, int]:
    """Take a requirement's PDF away, which makes a new version."""
    requirement = Requirement.get_locked(festival.id, id)
    requirements.save(festival, RequirementFields.model_validate(requirement), requirement, removes_pdf=True)
    return NO_CONTENT


@blueprint.get("/requirements/<int:id>/versions")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(RequirementVersionOut))
def list_requirement_versions(festival: Festival, id: int, query: Paging) -> dict[str, Any]:
    """List what a requirement has said."""
    theirs = RequirementVersion.of(festival.id).filter_by(requirement_id=Requirement.get(festival.id, id).id)
    page = paginate(theirs, query, {"id": RequirementVersion.id, "version": RequirementVersion.version})
    return listed(page, page.rows)


@blueprint.get("/requirements/<int:id>/people")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(StandingQuery, location="query", arg_name="query")
@blueprint.output(list_of(StandingOut))
def list_requirement_people(festival: Festival, id: int, query: StandingQuery) -> dict[str, Any]:
    """List those who need a requirement, by id, with how far each has got."""
    requirement, members = Requirement.get(festival.id, id), None
    if query.group_id:
        group = Group.referenced(festival.id, query.group_id, "group_id")
        members = db.session.scalars(select(GroupMember.participant_id).filter_by(group_id=group.id)).all()
    standings = progress.standings(festival, requirement.id, members, with_records=True).get(requirement.id, {})
    rows = [
        StandingOut(
            participant_id=participant_id,
            progress=standing.progress,
            completion_id=standing.accepted.id if standing.accepted else None,
            valid_until=standing.accepted.valid_until if standing.accepted else None,
        )
        for participant_id, standing in sorted(standings.items())
        if query.progress in (None, standing.progress)
    ]
    page = Page(rows[query.offset : query.offset + query.per_page], len(rows), query.page, query.per_page)
    return listed(page, page.rows)
