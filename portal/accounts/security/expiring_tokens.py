"""Rows that a random token opens for a time."""

from datetime import timedelta
from typing import TypeVar

from sqlalchemy import delete, select

from portal.accounts.models import User
from portal.accounts.security.models import Expiring, OfUser, OnePerUser
from portal.core import clock
from portal.core.db.database import db
from portal.core.security.keys import fingerprint
from portal.core.security.secret_links import new_token

E = TypeVar("E", bound=Expiring)


def keep(row: Expiring, lasts: timedelta, token: str | None = None) -> str:
    """Returns the token, which is never known again. The user's rows that have run out go."""
    model, now, token = type(row), clock.now(), token or new_token()
    db.session.execute(delete(model).where(model.user_id == row.user_id, model.expires_at <= now))
    row.token_hash, row.expires_at = fingerprint(token), now + lasts
    db.session.add(row)
    return token


def find(model: type[E], token: str) -> E | None:
    opened = select(model).where(model.token_hash == fingerprint(token), model.expires_at > clock.now())
    return db.session.scalar(opened)


def drop_all(user: User, *models: type[OfUser | OnePerUser]) -> None:
    for model in models:
        db.session.execute(delete(model).filter_by(user_id=user.id))
