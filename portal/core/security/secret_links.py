"""The secret in a link or a cookie. It is found by its hash, and kept encrypted where it must be shown again."""

import secrets
from typing import NamedTuple, Self

from sqlalchemy import select
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.db.database import db
from portal.core.security.keys import fingerprint, seal, unseal


class StoredToken(NamedTuple):
    """The two columns of a token that can be shown again."""

    token_hash: bytes
    sealed_token: bytes


def new_token() -> str:
    """Makes a token of 256 random bits. Where it is shown only once, store nothing but its `fingerprint`."""
    return secrets.token_urlsafe(32)


def new_stored_token() -> StoredToken:
    token = new_token()
    return StoredToken(fingerprint(token), seal(token))


class SecretLink:
    """For the model of a record that someone opens with a secret link, which organisers can copy again."""

    token_hash: Mapped[bytes] = mapped_column(unique=True)
    sealed_token: Mapped[bytes]

    @classmethod
    def opened_by(cls, token: str) -> Self | None:
        """Finds the record of a token, also if it has been deleted or has expired."""
        return db.session.scalar(select(cls).where(cls.token_hash == fingerprint(token)))

    @property
    def token(self) -> str:
        return unseal(self.sealed_token)

    def with_new_token(self) -> Self:
        """Gives the record a new link, which ends the old one."""
        self.token_hash, self.sealed_token = new_stored_token()
        return self
