"""Self check-in, its policies and exceptions, and invitations to an account."""

from datetime import datetime
from typing import Any, Literal

from flask import Response, request
from pydantic import Field

from portal.accounts.guard import public
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.errors import refused
from portal.api.kit.shapes import Shape, Stamped
from portal.core import clock
from portal.core.db.paging import Paging
from portal.core.fields import Fields, Id
from portal.engine.self_check_in import Scope
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.volunteering import accounts, policies, self_check_in
from portal.volunteering.models import CheckInOverride, CheckInPolicy
from portal.volunteering.policies import OverrideFields, PolicyFields
from portal.volunteering.self_check_in import CheckInFields

blueprint = routes("Self check in")


class PolicyOut(PolicyFields, Stamped):
    pass


class OverrideOut(OverrideFields, Stamped):
    pass


class ScopeQuery(Paging):
    scope_type: Scope | None = None
    scope_id: Id | None = None


class CheckedInOut(Shape):
    result: Literal["checked_in"] = "checked_in"
    reason: None = None
    message: str
    checked_in_at: datetime
    distance_m: int


class InviteesFields(Fields):
    participant_ids: list[Id] = Field(min_length=1, max_length=1000)


class AccountInvitationOut(Shape):
    participant_id: int
    expires_at: datetime
    url: str | None = Field(description="Null unless you may see codes, since the account opens the pass.")


class AccountInvitationsOut(Shape):
    data: list[AccountInvitationOut] = Field(description="Without those who have no address, or already an account.")


_BOTH: dict[str, Any] = {
    "to_read": Permission.MANAGE_SHIFTS,
    "to_write": Permission.MANAGE_SHIFTS,
    "query": ScopeQuery,
    "sorts": ("id",),
}
Collection(CheckInPolicy, PolicyFields, PolicyOut, policies.save, **_BOTH).register(blueprint)
Collection(CheckInOverride, OverrideFields, OverrideOut, policies.save_override, **_BOTH).register(blueprint)


@blueprint.post("/self-check-in")
@public
@blueprint.input(CheckInFields, arg_name="fields")
@blueprint.output(CheckedInOut)
def check_in(festival_id: int, fields: CheckInFields) -> CheckedInOut | Response:
    """Check in to a shift. Needs no token.

    A refusal is a 403 with `reason` and `message`.
    """
    festival = self_check_in.get_festival(festival_id)
    outcome = self_check_in.check_in(festival, fields, request.remote_addr or "", clock.now())
    if outcome.reason:
        return refused(outcome.reason, outcome.message, distance_m=outcome.distance_m)
    return CheckedInOut.model_validate(outcome._asdict())


@blueprint.post("/account-invitations")
@requires(Permission.MANAGE_SHIFTS)
@blueprint.input(InviteesFields, arg_name="fields")
@blueprint.output(AccountInvitationsOut, 201)
def invite_to_accounts(festival: Festival, fields: InviteesFields) -> AccountInvitationsOut:
    people = Participant.all_referenced(festival.id, fields.participant_ids, "participant_ids")
    may_see = current_actor().may(Permission.MANAGE_CREDENTIALS)
    return AccountInvitationsOut(
        data=[
            AccountInvitationOut(
                participant_id=each.participant_id,
                expires_at=each.expires_at,
                url=each.url if may_see else None,
            )
            for each in accounts.invite(festival, people, clock.now())
        ]
    )
