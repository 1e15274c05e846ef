"""API tokens. Only a token's hash is stored."""

import secrets

from sqlalchemy import bindparam, select

from portal.accounts.models import ApiToken, Membership
from portal.accounts.permissions import Actor
from portal.core.database import db
from portal.core.keys import fingerprint
from portal.core.prepared import Prepared

_HOLDER = Prepared(
    select(Membership.user_id, Membership.organisation_id, Membership.role)
    .join(ApiToken, ApiToken.membership_id == Membership.id)
    .where(ApiToken.token_hash == bindparam("token_hash"))
)


def issue(membership: Membership, name: str) -> str:
    token = f"sd_{secrets.token_urlsafe(32)}"
    db.session.add(ApiToken(membership_id=membership.id, name=name, token_hash=fingerprint(token)))
    return token


def find_actor(token: str) -> Actor | None:
    row = _HOLDER.first({"token_hash": fingerprint(token)})
    return Actor(*row) if row else None
