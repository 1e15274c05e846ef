"""Festivals."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed, patch_of, patched
from portal.core.db import work
from portal.core.db.paging import Paging, paginate
from portal.festivals import festivals, status
from portal.festivals.festivals import FestivalFields
from portal.festivals.models import Festival, FestivalStatus
from portal.festivals.read_only import allowed_when_closed
from portal.presets.starting import NewFestivalFields, start_festival

blueprint = routes("Festivals", under_festival=False)
_ORDERS = {name: getattr(Festival, name) for name in ("id", "name", "start_date", "created_at", "updated_at")}


class StandingFestivalFields(FestivalFields):
    status: FestivalStatus = Field(description="It moves one step at a time. Only `closed` restricts anything.")


class FestivalOut(StandingFestivalFields, Stamped):
    closed_at: datetime | None


class SavedFestivalOut(FestivalOut):
    job_id: int | None = None


@blueprint.get("/festivals")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(FestivalOut))
def list_festivals(query: Paging) -> dict[str, Any]:
    page = paginate(current_actor().festivals(), query, _ORDERS)
    return listed(page, page.rows)


@blueprint.post("/festivals")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(NewFestivalFields, arg_name="fields")
@blueprint.output(FestivalOut, 201)
def create_festival(fields: NewFestivalFields) -> Festival:
    return start_festival(current_actor().organisation_id, fields)


@blueprint.get("/festivals/<int:festival_id>")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.output(FestivalOut)
def read_festival(festival: Festival) -> Festival:
    return festival


@blueprint.patch("/festivals/<int:festival_id>")
@requires(Permission.MANAGE_FESTIVAL)
@blueprint.input(patch_of(StandingFestivalFields), arg_name="patch")
@blueprint.output(SavedFestivalOut)
def update_festival(festival: Festival, patch: BaseModel) -> SavedFestivalOut:
    fields = patched(StandingFestivalFields.model_validate(festival), patch)
    festivals.update(festival, fields)
    if "status" in patch.model_fields_set:
        status.move(festival, fields.status)
    return SavedFestivalOut.model_validate(festival).model_copy(update={"job_id": work.settle()})


@blueprint.post("/festivals/<int:festival_id>/close")
@requires(Permission.MANAGE_FESTIVAL)
@blueprint.input(status.ConfirmationFields, arg_name="fields")
@blueprint.output(FestivalOut)
def close_festival(festival: Festival, fields: status.ConfirmationFields) -> Festival:
    """Close a festival, whatever its status.

    It is read-only from then on, and cannot be opened again.
    """
    status.close(festival, fields)
    return festival


@blueprint.delete("/festivals/<int:festival_id>")
@allowed_when_closed
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.output(EmptySchema, 204)
def delete_festival(festival: Festival) -> tuple[str, int]:
    festivals.delete(festival)
    return NO_CONTENT
