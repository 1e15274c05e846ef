"""First answers to requests that may be repeated, written with the change that they report."""

from datetime import datetime, timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Mapped, mapped_column

from portal.core import clock
from portal.core.audit.tables import NotAudited
from portal.core.db import work
from portal.core.db.database import Model, db, upsert
from portal.core.security.keys import seal

KEPT_FOR = timedelta(hours=24)


class FirstAnswer(Model):
    __tablename__ = "first_answers"
    __audit__ = NotAudited.MACHINERY

    key_hash: Mapped[bytes] = mapped_column(primary_key=True)
    request_hash: Mapped[bytes]
    festival_id: Mapped[int | None]  # For an erasure to find it by.
    status: Mapped[int]
    sealed_body: Mapped[bytes]  # It can hold a code or a secret.
    created_at: Mapped[datetime] = mapped_column(index=True)


def find_answer(key_hash: bytes) -> FirstAnswer | None:
    recent = FirstAnswer.created_at >= clock.now() - KEPT_FOR
    return db.session.scalar(select(FirstAnswer).where(FirstAnswer.key_hash == key_hash, recent))


def keep_answer(key_hash: bytes, request_hash: bytes, status: int, body: str, festival_id: int | None) -> bool:
    """Stores a request's answer. Returns False if another request with this key got there first."""
    now = clock.now()
    row = {"request_hash": request_hash, "status": status, "sealed_body": seal(body), "created_at": now}
    row["festival_id"] = festival_id
    new = upsert(FirstAnswer.table()).values(key_hash=key_hash, **row)
    unless_taken = new.on_conflict_do_update(
        index_elements=["key_hash"], set_=row, where=FirstAnswer.created_at < now - KEPT_FOR
    )
    return db.session.connection().execute(unless_taken.returning(FirstAnswer.status)).first() is not None


def remove_old_answers() -> None:
    """Forgets the answers to idempotent requests after a day."""
    with work.unit_of_work():
        db.session.connection().execute(delete(FirstAnswer).where(FirstAnswer.created_at < clock.now() - KEPT_FOR))
