"""A person's data export, and erasure."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema, FileSchema
from flask import Response
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Started, list_of, listed, patch_of, patched
from portal.festivals.models import Festival
from portal.festivals.status import ConfirmationFields
from portal.privacy import data_export, erasing, subjects
from portal.privacy.erasing import EraseFields, RetentionFields

blueprint = routes("Privacy")


class RetentionOut(RetentionFields, Shape):
    erase_at: datetime | None
    people_erased_at: datetime | None = Field(description="When everyone was last erased.")


class DeletedParticipantOut(Shape):
    id: int
    name: str
    email: str | None
    deleted_at: datetime


class PersonalDataOut(Shape):
    festival: dict[str, Any]
    exported_at: datetime
    records: dict[str, list[dict[str, Any]]] = Field(description="Their rows, by table.")
    history: list[dict[str, Any]] = Field(description="From the audit log.")


@blueprint.get("/participants/<int:id>/data")
@requires(Permission.ERASE_PEOPLE)
@blueprint.output(PersonalDataOut)
def export_personal_data(festival: Festival, id: int) -> dict[str, Any]:
    """All that is held about a person, also a deleted one."""
    return data_export.export(festival, subjects.get_anyone(festival, id))


@blueprint.get("/participants/<int:id>/data.zip")
@requires(Permission.ERASE_PEOPLE)
@blueprint.output(FileSchema(), content_type="application/zip")
def download_personal_data(festival: Festival, id: int) -> Response:
    """The same as a ZIP, with their photo."""
    return data_export.send_zip(festival, subjects.get_anyone(festival, id))


@blueprint.post("/participants/<int:id>/erase")
@requires(Permission.ERASE_PEOPLE)
@blueprint.input(EraseFields, arg_name="fields")
@blueprint.output(EmptySchema, 204)
def erase_participant(festival: Festival, id: int, fields: EraseFields) -> tuple[str, int]:
    """Erase a person, also a deleted one, with all who were merged into them.

    They stay in every count, without a name, and their badge no longer scans.
    """
    erasing.erase_person(festival, subjects.get_anyone(festival, id), fields)
    return NO_CONTENT


@blueprint.get("/deleted-participants")
@requires(Permission.ERASE_PEOPLE)
@blueprint.input(subjects.DeletedQuery, location="query", arg_name="query")
@blueprint.output(list_of(DeletedParticipantOut))
def list_deleted_participants(festival: Festival, query: subjects.DeletedQuery) -> dict[str, Any]:
    """People who are deleted, but not erased yet."""
    page = subjects.deleted_people(festival, query)
    return listed(page, page.rows)


@blueprint.post("/erase")
@requires(Permission.ERASE_PEOPLE)
@blueprint.input(ConfirmationFields, arg_name="fields")
@blueprint.output(Started, 202)
def erase_everyone(festival: Festival, fields: ConfirmationFields) -> Started:
    return Started(job_id=erasing.erase_everyone(festival, fields).id)


@blueprint.get("/retention")
@requires(Permission.ERASE_PEOPLE)
@blueprint.output(RetentionOut)
def read_retention(festival: Festival) -> Festival:
    """When everyone is erased by itself."""
    return festival


@blueprint.patch("/retention")
@requires(Permission.ERASE_PEOPLE)
@blueprint.input(patch_of(RetentionFields), arg_name="patch")
@blueprint.output(RetentionOut)
def update_retention(festival: Festival, patch: BaseModel) -> Festival:
    erasing.set_retention(festival, patched(RetentionFields.model_validate(festival), patch))
    return festival
