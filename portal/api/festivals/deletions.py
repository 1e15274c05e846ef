"""Deletions."""

from datetime import datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Line
from portal.festivals.models import Festival
from portal.festivals.records import Deletion

blueprint = routes("Deletions")


class DeletionOut(Shape):
    resource: str = Field(description="The collection's path, such as `participants`.")
    resource_id: int
    updated_at: datetime = Field(description="When it was deleted.")


class DeletionQuery(Paging):
    resource: Line = None


@blueprint.get("/deletions")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.input(DeletionQuery, location="query", arg_name="query")
@blueprint.output(list_of(DeletionOut))
def list_deletions(festival: Festival, query: DeletionQuery) -> dict[str, Any]:
    """List deletions.

    A list that is asked for `updated_since` cannot show what has left it. This one does.
    """
    orders = {"id": Deletion.id, "updated_at": Deletion.updated_at}
    page = paginate(Deletion.of(festival.id).filter_by(**query.filters()), query, orders)
    return listed(page, page.rows)
