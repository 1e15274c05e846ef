"""Invitations to the team of the organisation, or of a festival."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts import invitations
from portal.accounts.invitations import FestivalInvitationFields, Issued, OrganisationInvitationFields
from portal.accounts.models import FestivalRole, Role, TeamInvitation
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed
from portal.core.db.paging import Paging, paginate
from portal.core.mail.models import MailStatus
from portal.festivals.models import Festival

blueprint = routes("Team invitations", under_festival=False)
_ALL, _IN_FESTIVAL = "/team-invitations", "/festivals/<int:festival_id>/team-invitations"


class TeamInvitationOut(Stamped):
    email: str
    role: Role | FestivalRole
    festival_id: int | None
    roles: list[Role | FestivalRole]
    section_ids: list[int]
    checkpoint_ids: list[int] | None
    expires_at: datetime
    mail_status: MailStatus | None = Field(None, description="Null if the link was not mailed.")
    mail_error: str | None = None


class NewTeamInvitationOut(TeamInvitationOut):
    url: str = Field(description="Shown only this once. Inviting the address again gives a new one.")
    mailed: bool


def _present(invitation: TeamInvitation) -> TeamInvitationOut:
    mail = invitations.mail_of(invitation)
    mailing = {"mail_status": mail.status, "mail_error": mail.error} if mail else {}
    return TeamInvitationOut.model_validate(invitation).model_copy(update=mailing | {"role": invitation.offered})


def _present_new(issued: Issued) -> NewTeamInvitationOut:
    return NewTeamInvitationOut(**dict(_present(issued.invitation)), url=issued.url, mailed=issued.mailed)


def _list(festival: Festival | None, query: Paging) -> dict[str, Any]:
    orders = {"id": TeamInvitation.id, "email": TeamInvitation.email}
    page = paginate(invitations.visible_to(current_actor(), festival), query, orders)
    return listed(page, map(_present, page.rows))


@blueprint.get(_ALL)
@requires(Permission.MANAGE_TEAM)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(TeamInvitationOut))
def list_team_invitations(query: Paging) -> dict[str, Any]:
    return _list(None, query)


@blueprint.post(_ALL)
@requires(Permission.MANAGE_TEAM)
@blueprint.input(OrganisationInvitationFields, arg_name="fields")
@blueprint.output(NewTeamInvitationOut, 201)
def invite_to_organisation(fields: OrganisationInvitationFields) -> NewTeamInvitationOut:
    return _present_new(invitations.invite(current_actor(), fields))


@blueprint.delete(f"{_ALL}/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.output(EmptySchema, 204)
def revoke_team_invitation(id: int) -> tuple[str, int]:
    invitations.revoke(current_actor(), None, id)
    return NO_CONTENT


@blueprint.get(_IN_FESTIVAL)
@requires(Permission.MANAGE_TEAM)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(TeamInvitationOut))
def list_festival_invitations(festival: Festival, query: Paging) -> dict[str, Any]:
    return _list(festival, query)


@blueprint.post(_IN_FESTIVAL)
@requires(Permission.MANAGE_TEAM)
@blueprint.input(FestivalInvitationFields, arg_name="fields")
@blueprint.output(NewTeamInvitationOut, 201)
def invite_to_festival(festival: Festival, fields: FestivalInvitationFields) -> NewTeamInvitationOut:
    return _present_new(invitations.invite_to_festival(current_actor(), festival, fields))


@blueprint.delete(f"{_IN_FESTIVAL}/<int:id>")
@requires(Permission.MANAGE_TEAM)
@blueprint.output(EmptySchema, 204)
def revoke_festival_invitation(festival: Festival, id: int) -> tuple[str, int]:
    invitations.revoke(current_actor(), festival, id)
    return NO_CONTENT
