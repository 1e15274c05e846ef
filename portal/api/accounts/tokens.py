"""API tokens."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import Field

from portal.accounts import tokens
from portal.accounts.models import ApiToken, TokenScope
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed
from portal.core.db.paging import Paging, paginate

blueprint = routes("Tokens", under_festival=False)
_ORDERS = {name: getattr(ApiToken, name) for name in ("id", "name", "created_at", "updated_at")}


class TokenOut(Stamped):
    name: str
    scope: TokenScope
    festival_id: int | None
    ends_with: str = Field(description="Its last four characters.")
    expires_at: datetime | None
    last_used_at: datetime | None = Field(description="To the minute.")
    revoked_at: datetime | None


class NewTokenOut(TokenOut):
    token: str = Field(description="Shown only this once.")


@blueprint.get("/tokens")
@requires(Permission.MANAGE_TOKENS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(TokenOut))
def list_tokens(query: Paging) -> dict[str, Any]:
    page = paginate(tokens.visible_to(current_actor()), query, _ORDERS)
    return listed(page, page.rows)


@blueprint.post("/tokens")
@requires(Permission.MANAGE_TOKENS)
@blueprint.input(tokens.TokenFields, arg_name="fields")
@blueprint.output(NewTokenOut, 201)
def create_token(fields: tokens.TokenFields) -> NewTokenOut:
    """Create a token.

    It expires no later than the one that makes it.
    """
    record, token = tokens.create_for(current_actor(), fields)
    return NewTokenOut(**dict(TokenOut.model_validate(record)), token=token)


@blueprint.delete("/tokens/<int:id>")
@requires(Permission.MANAGE_TOKENS)
@blueprint.output(EmptySchema, 204)
def revoke_token(id: int) -> tuple[str, int]:
    tokens.revoke(tokens.get_token(current_actor(), id))
    return NO_CONTENT
