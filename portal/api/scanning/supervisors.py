"""The people whose badge can override a refusal."""

from typing import Any

from apiflask import EmptySchema

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import supervisors

blueprint = routes("Supervisors")


class SupervisorOut(Shape):
    id: int
    name: str
    affiliation: str | None
    role: str | None


@blueprint.get("/supervisors")
@requires(Permission.MANAGE_SCANS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(SupervisorOut))
def list_supervisors(festival: Festival, query: Paging) -> dict[str, Any]:
    """List the participants whose badge can override a refusal."""
    page = paginate(supervisors.of_festival(festival), query, {"id": Participant.id, "name": Participant.sort_name})
    return listed(page, page.rows)


@blueprint.put("/participants/<int:id>/supervisor")
@requires(Permission.MANAGE_SCANS)
@blueprint.output(SupervisorOut)
def mark_supervisor(festival: Festival, id: int) -> Participant:
    """Let a participant's badge override refusals."""
    return supervisors.mark(festival, id, True)


@blueprint.delete("/participants/<int:id>/supervisor")
@requires(Permission.MANAGE_SCANS)
@blueprint.output(EmptySchema, 204)
def unmark_supervisor(festival: Festival, id: int) -> tuple[str, int]:
    """Stop a participant's badge from overriding refusals."""
    supervisors.mark(festival, id, False)
    return NO_CONTENT
