"""Names that came through a tour manager's link: those that wait for approval, and likely duplicates."""

from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import duplicates, joining
from portal.allocations.models import Applicant
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core.db.database import db
from portal.core.db.paging import Paging, only_changed, page_of, paginate
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival
from portal.participants.models import Participant

blueprint = routes("Newcomers")
_ORDERS = {name: getattr(Applicant, name) for name in ("id", "name", "group_id", "created_at", "updated_at")}


class ApplicantOut(Stamped):
    group_id: int
    name: str
    details: dict[str, Any]
    wishes: dict[str, int] = Field(description="Units by allocation id, to be given on approval.")


class ApplicantQuery(Paging):
    group_id: Id | None = None


class ApprovalFields(Fields):
    applicant_ids: list[Id] = Field(min_length=1, max_length=joining.MAX_AT_ONCE)


class ApprovalOut(Shape):
    short: list[str] = Field(description="The names of those for whom too little was left.")


class DuplicateOut(Shape):
    newcomer_id: int
    listed_id: int
    same_email: bool


class DuplicateFields(Fields):
    newcomer_id: Id
    listed_id: Id


@blueprint.get("/allocation-applicants")
@requires(Permission.VIEW_ALLOCATIONS)
@blueprint.input(ApplicantQuery, location="query", arg_name="query")
@blueprint.output(list_of(ApplicantOut))
def list_applicants(festival: Festival, query: ApplicantQuery) -> dict[str, Any]:
    page = paginate(Applicant.of(festival.id).filter_by(**query.filters()), query, _ORDERS)
    return listed(page, page.rows)


@blueprint.post("/allocation-applicants/approve")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.input(ApprovalFields, arg_name="fields")
@blueprint.output(ApprovalOut)
def approve_applicants(festival: Festival, fields: ApprovalFields) -> ApprovalOut:
    ids = Applicant.checked_ids(festival.id, fields.applicant_ids, "applicant_ids")
    return ApprovalOut(short=joining.approve(festival, ids))


@blueprint.delete("/allocation-applicants/<int:id>")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.output(EmptySchema, 204)
def turn_down_applicant(festival: Festival, id: int) -> tuple[str, int]:
    joining.turn_down(festival, Applicant.get(festival.id, id))
    return NO_CONTENT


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
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.input(DuplicateFields, arg_name="fields")
@blueprint.output(EmptySchema, 204)
def merge_duplicate(festival: Festival, fields: DuplicateFields) -> tuple[str, int]:
    """Merge a newcomer into someone who was on the list already."""
    duplicates.merge(festival, fields.newcomer_id, fields.listed_id)
    return NO_CONTENT


@blueprint.post("/duplicates/dismiss")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.input(DuplicateFields, arg_name="fields")
@blueprint.output(EmptySchema, 204)
def dismiss_duplicate(festival: Festival, fields: DuplicateFields) -> tuple[str, int]:
    """Keep them as two people."""
    duplicates.dismiss(festival, fields.newcomer_id, fields.listed_id)
    return NO_CONTENT
