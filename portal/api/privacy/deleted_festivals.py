"""Deleted festivals, whose people can still be erased."""

from datetime import date, datetime
from typing import Any

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.festivals import festivals
from portal.festivals.models import Festival
from portal.festivals.status import ConfirmationFields
from portal.privacy import erasing

blueprint = routes("Deleted festivals", under_festival=False)


class DeletedFestivalOut(Shape):
    id: int
    name: str
    start_date: date
    end_date: date
    deleted_at: datetime
    erase_at: datetime | None
    people_erased_at: datetime | None


@blueprint.get("/deleted-festivals")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(DeletedFestivalOut))
def list_deleted_festivals(query: Paging) -> dict[str, Any]:
    page = paginate(festivals.deleted_of(current_actor().organisation_id), query, {"id": Festival.id})
    return listed(page, page.rows)


@blueprint.post("/deleted-festivals/<int:id>/erase")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(ConfirmationFields, arg_name="fields")
@blueprint.output(DeletedFestivalOut, 202)
def erase_deleted_festival(id: int, fields: ConfirmationFields) -> Festival:
    """Erase everyone in a deleted festival.

    It is done once the list shows `people_erased_at`.
    """
    festival = festivals.get_deleted(current_actor().organisation_id, id)
    erasing.erase_everyone(festival, fields)
    return festival
