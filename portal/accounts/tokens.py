"""API tokens. Only a token's hash is stored."""

from contextlib import suppress
from datetime import datetime, timedelta

from pydantic import Field
from sqlalchemy import Select, bindparam, select, update
from sqlalchemy.exc import OperationalError

from portal.accounts import memberships
from portal.accounts.models import ApiToken, Membership, Role, TokenScope
from portal.accounts.permissions import Actor, TokenLimits
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.fields import Fields, Id, Instant, Name
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.core.security.keys import fingerprint
from portal.core.security.secret_links import new_token
from portal.festivals.models import Festival

_NOTE_USE_EVERY = timedelta(minutes=1)  # Any oftener, and each request would be a write.
_HOLDER = Prepared(
    memberships.with_appointments()
    .add_columns(ApiToken.id, ApiToken.scope, ApiToken.festival_id, ApiToken.expires_at, ApiToken.last_used_at)
    .join(ApiToken, ApiToken.membership_id == Membership.id)
    .where(ApiToken.token_hash == bindparam("token_hash"), ApiToken.revoked_at.is_(None))
)


class TokenFields(Fields):
    name: Name
    scope: TokenScope = TokenScope.MANAGE
    festival_id: Id | None = Field(None, description="Null opens every festival that its account can.")
    expires_at: Instant | None = None


def issue(membership: Membership, name: str) -> str:
    """Makes a token that can do all that the account can, for as long as the account is there."""
    return create(membership, TokenFields(name=name))[1]


def create(membership: Membership, fields: TokenFields, not_after: datetime | None = None) -> tuple[ApiToken, str]:
    """Makes a token. Returns its record and the token itself, which is never known again."""
    own = memberships.actor_in(membership.organisation_id, membership.user_id).festivals()
    if fields.festival_id and not db.session.scalar(own.where(Festival.id == fields.festival_id)):
        raise invalid("festival_id", _("Your organisation has no festival with the id %(id)s.", id=fields.festival_id))
    if fields.expires_at and fields.expires_at <= clock.now():
        raise invalid("expires_at", _("This is in the past."))
    token = f"sd_{new_token()}"
    values = fields.model_dump() | {"expires_at": min(filter(None, (fields.expires_at, not_after)), default=None)}
    record = ApiToken(membership_id=membership.id, token_hash=fingerprint(token), ends_with=token[-4:], **values)
    db.session.add(record)
    db.session.flush()
    return record, token


def create_for(actor: Actor, fields: TokenFields) -> tuple[ApiToken, str]:
    """Makes a token for the actor. A token that is made with another does not outlive it."""
    own = select(Membership).filter_by(user_id=actor.user_id, organisation_id=actor.organisation_id)
    return create(db.session.scalars(own).one(), fields, actor.token.expires_at if actor.token else None)


def visible_to(actor: Actor) -> Select[ApiToken]:
    """Selects the tokens that they may see and revoke: an owner all, an admin all but an owner's, anyone else their
    own.
    """
    tokens = select(ApiToken).join_from(ApiToken, Membership).where(Membership.organisation_id == actor.organisation_id)
    if actor.role is Role.MEMBER:
        tokens = tokens.where(Membership.user_id == actor.user_id)
    return tokens if actor.role is Role.OWNER else tokens.where(Membership.role != Role.OWNER)


def get_token(actor: Actor, token_id: int) -> ApiToken:
    if token := db.session.scalar(visible_to(actor).where(ApiToken.id == token_id)):
        return token
    raise not_found()


def revoke(token: ApiToken) -> None:
    token.revoked_at = token.revoked_at or clock.now()


def find_actor(token: str, festival_id: int | None = None) -> Actor | None:
    """Finds who holds a token. Call it before the request does anything else: now and then it commits."""
    rows, now = _HOLDER.all({"token_hash": fingerprint(token)}), clock.now()
    row = rows[0] if rows else None
    if row is None or (row.expires_at and row.expires_at <= now):
        return None
    if row.last_used_at is None or abs(now - row.last_used_at) >= _NOTE_USE_EVERY:
        # By itself, so that a long read does not hold the write lock, and a full disk does not stop it.
        with suppress(OperationalError), work.unit_of_work():
            used = update(ApiToken).values(last_used_at=now, updated_at=ApiToken.updated_at)
            db.session.connection().execute(used.where(ApiToken.id == row.id))
    return memberships.actor_from(rows, festival_id, TokenLimits(row.id, row.scope, row.festival_id, row.expires_at))
