"""For records that someone opens with a secret link."""

import secrets
from typing import Self

from sqlalchemy import select
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.database import db
from portal.core.keys import fingerprint
from portal.core.sealing import seal, unseal


class Linked:
    token_hash: Mapped[bytes] = mapped_column(unique=True)
    sealed_token: Mapped[bytes]

    @classmethod
    def opened_by(cls, token: str) -> Self | None:
        return db.session.scalar(select(cls).where(cls.token_hash == fingerprint(token)))

    @property
    def token(self) -> str:
        return unseal(self.sealed_token)

    def with_new_token(self) -> Self:
        for name, value in new_token_columns().items():
            setattr(self, name, value)
        return self


def new_token_columns() -> dict[str, bytes]:
    token = secrets.token_urlsafe(32)
    return {"token_hash": fingerprint(token), "sealed_token": seal(token)}
