"""Names that came through a tour manager's link and wait for approval."""

from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import joining
from portal.allocations.models import Applicant
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival

blueprint = routes("Newcomers")
_ORDERS = {name: getattr(Applicant, name) for name in ("id", "name", "group_id", "created_at", "updated_at")}


class ApplicantOut(Stamped):
    group_id: int
    name: str
    details: dict[str, Any]
    wishes: dict[str, int] = Field(description="Units by allocation id, to be given on approval.")
    replaces_id: int | None = Field(description="The participant whose place it takes, if it is a swap.")


class ApplicantQuery(Paging):
    group_id: Id | None = None


class ApprovalFields(Fields):
    applicant_ids: list[Id] = Field(min_length=1, max_length=joining.MAX_AT_ONCE)
    despite_blocks: bool = Field(False, description="Approves those who share only a name or a contact with a block.")


class ApprovalOut(Shape):
    short: list[str] = Field(description="The names of those for whom too little was left.")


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
    return ApprovalOut(short=joining.approve(festival, ids, fields.despite_blocks))


@blueprint.delete("/allocation-applicants/<int:id>")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.output(EmptySchema, 204)
def turn_down_applicant(festival: Festival, id: int) -> tuple[str, int]:
    joining.turn_down(festival, Applicant.get(festival.id, id))
    return NO_CONTENT
