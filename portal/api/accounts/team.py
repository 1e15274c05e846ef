"""The team of the organisation, and of each festival."""

from collections.abc import Sequence
from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts import memberships, team
from portal.accounts.models import Appointment, FestivalRole, Membership, Role, User
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.festivals.models import Festival

blueprint = routes("Team", under_festival=False)
_IN_FESTIVAL = "/festivals/<int:festival_id>/team"


class PostOut(Shape):
    festival_id: int
    role: FestivalRole = Field(description="The widest. The festival's team lists all of their `roles`.")
    section_ids: list[int]


class TeamMemberOut(Stamped):
    email: str = ""
    name: str | None = Field(None, description="As they gave it in their account.")
    role: Role
    festivals: list[PostOut] = Field(default_factory=list)


class FestivalTeamMemberOut(PostOut, Stamped):
    id: int = Field(description="The same as in the organisation's team.")
    email: str = ""
    name: str | None = Field(None, description="As they gave it in their account.")
    roles: list[FestivalRole]
    checkpoint_ids: list[int] | None = Field(description="The only checkpoints that they can scan at. Null is all.")


def _members(rows: Sequence[Membership]) -> list[TeamMemberOut]:
    ids = [row.id for row in rows]
    shown, users = {row.id: TeamMemberOut.model_validate(row) for row in rows}, memberships.users_of(ids)
    for each in shown.values():
        each.email, each.name = users[each.id].email, users[each.id].full_name
    for post, _festival in team.appointments_of(ids):
        shown[post.membership_id].festivals.append(PostOut.model_validate(post))
    return list(shown.values())


def _posts(rows: Sequence[Appointment]) -> list[FestivalTeamMemberOut]:
    users, shown = memberships.users_of([row.membership_id for row in rows]), []
    for row in rows:
        who = {
            "id": row.membership_id,
            "email": users[row.membership_id].email,
            "name": users[row.membership_id].full_name,
        }
        shown.append(FestivalTeamMemberOut.model_validate(row).model_copy(update=who))
    return shown


@blueprint.get("/team")
@requires(Permission.MANAGE_TEAM)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(TeamMemberOut))
def list_team(query: Paging) -> dict[str, Any]:
    """List the organisation's team"""
    everyone = team.of_organisation(current_actor().organisation_id)
    page = paginate(everyone, query, {"id": Membership.id, "email": User.email})
    return listed(page, _members(page.rows))


@blueprint.get("/team/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.output(TeamMemberOut)
def read_team_member(id: int) -> TeamMemberOut:
    return _members([team.get_member(current_actor().organisation_id, id)])[0]


@blueprint.patch("/team/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.input(team.RoleFields, arg_name="fields")
@blueprint.output(TeamMemberOut)
def update_team_member(id: int, fields: team.RoleFields) -> TeamMemberOut:
    """Change someone's role in the organisation.

    Refused with 409 and `last_owner` if it would leave no owner.
    """
    return _members([team.change_role(current_actor(), id, fields)])[0]


@blueprint.delete("/team/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.output(EmptySchema, 204)
def remove_team_member(id: int) -> tuple[str, int]:
    """Remove someone from the organisation.

    Their sign-ins and tokens end at once. Refused with 409 and `last_owner` if it would leave no owner.
    """
    team.remove(current_actor(), id)
    return NO_CONTENT


@blueprint.get(_IN_FESTIVAL)
@requires(Permission.MANAGE_TEAM)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(FestivalTeamMemberOut))
def list_festival_team(festival: Festival, query: Paging) -> dict[str, Any]:
    """List who has a role in the festival"""
    page = paginate(team.of_festival(festival), query, {"id": Appointment.membership_id, "email": User.email})
    return listed(page, _posts(page.rows))


@blueprint.put(f"{_IN_FESTIVAL}/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.input(team.PostFields, arg_name="fields")
@blueprint.output(FestivalTeamMemberOut)
def set_festival_role(festival: Festival, id: int, fields: team.PostFields) -> FestivalTeamMemberOut:
    """Give a member of the organisation roles in the festival, or change them"""
    return _posts([team.appoint(current_actor(), festival, id, fields)])[0]


@blueprint.delete(f"{_IN_FESTIVAL}/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.output(EmptySchema, 204)
def remove_festival_role(festival: Festival, id: int) -> tuple[str, int]:
    """Take someone out of the festival's team.

    If they have no other role, they leave the organisation too.
    """
    team.dismiss(current_actor(), festival, id)
    return NO_CONTENT
