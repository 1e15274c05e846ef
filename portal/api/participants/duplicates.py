"""Likely duplicates."""

from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, list_of, listed
from portal.core.db.database import db
from portal.core.db.paging import Paging, only_changed, page_of
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.participants import duplicates, merging
from portal.participants.models import Participant

blueprint = routes("Duplicates", tag="People")


class DuplicateOut(Shape):
    newcomer_id: int = Field(description="The one whom a link added, or else the later one.")
    listed_id: int
    same_email: bool


class DuplicateFields(Fields):
    newcomer_id: Id
    listed_id: Id


@blueprint.get("/duplicates")
@requires(Permission.VIEW_ALLOCATIONS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(DuplicateOut))
def list_likely_duplicates(festival: Festival, query: Paging) -> dict[str, Any]:
    pairs = duplicates.likely_pairs(festival)
    if query.updated_since:
        changed = set(
            db.session.scalars(only_changed(Participant.of(festival.id), query).with_only_columns(Participant.id))
        )
        pairs = [pair for pair in pairs if {pair.newcomer_id, pair.listed_id} & changed]
    page = page_of(pairs, query)
    return listed(page, page.rows)


@blueprint.post("/duplicates/merge")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(DuplicateFields, arg_name="fields")
@blueprint.output(EmptySchema, 204)
def merge_duplicate(festival: Festival, fields: DuplicateFields) -> tuple[str, int]:
    """Merge a newcomer into someone who was on the list already."""
    if fields.newcomer_id == fields.listed_id:
        raise invalid("listed_id", _("Choose two different people."))
    Participant.checked_ids(festival.id, [fields.newcomer_id, fields.listed_id], "listed_id")
    merging.merge(festival, fields.listed_id, fields.newcomer_id)
    return NO_CONTENT


@blueprint.post("/duplicates/dismiss")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(DuplicateFields, arg_name="fields")
@blueprint.output(EmptySchema, 204)
def dismiss_duplicate(festival: Festival, fields: DuplicateFields) -> tuple[str, int]:
    """Keep them as two people."""
    duplicates.dismiss(festival, fields.newcomer_id, fields.listed_id)
    return NO_CONTENT
