"""The forms that have changed something, each with its answer, written in the same transaction as the change.

A row is found and decrypted with keys that come from the request itself, and the request is not stored. So the table
tells nothing to whoever has the database, not even with the installation's secret.
"""

import base64
import hmac
import zlib
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from cryptography.fernet import Fernet
from flask import g
from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Mapped, mapped_column

from portal.core import clock
from portal.core.audit.tables import NotAudited
from portal.core.db import sqlite, work
from portal.core.db.database import Model, current_connection, db, upsert

ANSWER_KEPT_FOR = timedelta(hours=24)
KEPT_FOR = timedelta(days=30)  # A tab that is reloaded after its answer has gone still does nothing twice.


class SentForm(Model):
    __tablename__ = "sent_forms"
    __audit__ = NotAudited.MACHINERY

    key_hash: Mapped[bytes] = mapped_column(primary_key=True)
    festival_id: Mapped[int | None]  # For an erasure to find it by.
    sealed_answer: Mapped[bytes | None]
    created_at: Mapped[datetime] = mapped_column(index=True)


class First(NamedTuple):
    sent_at: datetime
    answer: bytes | None  # None once it has been forgotten.


class Sending:
    """One form with one content, however often it arrives."""

    def __init__(self, digest: bytes) -> None:
        self.key_hash = hmac.digest(digest, b"find", "sha256")
        self._cipher = Fernet(base64.urlsafe_b64encode(hmac.digest(digest, b"seal", "sha256")))

    def find_first(self) -> First | None:
        kept = select(SentForm.created_at, SentForm.sealed_answer).filter_by(key_hash=self.key_hash)
        if (row := db.session.execute(kept).first()) is None:
            return None
        is_readable = row.sealed_answer and row.created_at >= clock.now() - ANSWER_KEPT_FOR
        return First(row.created_at, zlib.decompress(self._cipher.decrypt(row.sealed_answer)) if is_readable else None)

    def keep(self, answer: bytes, festival_id: int | None) -> bool:
        """Stores the answer. Returns False if a twin got there first."""
        sealed = self._cipher.encrypt(zlib.compress(answer))
        row = {"key_hash": self.key_hash, "festival_id": festival_id, "sealed_answer": sealed}
        new = upsert(SentForm.table()).values(**row, created_at=clock.now()).on_conflict_do_nothing()
        return current_connection().execute(new.returning(SentForm.key_hash)).first() is not None

    def forget(self) -> None:
        with work.unit_of_work():
            current_connection().execute(delete(SentForm).filter_by(key_hash=self.key_hash))


def keep(answer: Any) -> Any:
    """Takes a view's answer just before the guard commits. If the request is a form, stores it with the change."""
    keeper: Callable[[Any], Any] | None = g.get("keep_answer")
    return keeper(answer) if keeper else answer


def is_writing() -> bool:
    """Tells whether the open transaction has written or locked anything."""
    connection = current_connection()
    driver = connection.connection.driver_connection
    if isinstance(driver, sqlite.Connection):
        return driver.in_transaction
    return connection.scalar(select(func.txid_current_if_assigned())) is not None


def forget_answers(festival_id: int) -> None:
    """Removes a festival's answers. That its forms were sent stays known."""
    of_festival = (SentForm.festival_id == festival_id, SentForm.sealed_answer.is_not(None))
    current_connection().execute(update(SentForm).where(*of_festival).values(sealed_answer=None))


def remove_old_forms() -> None:
    """Forgets a form's answer after a day, and that it was sent after 30 days."""
    now = clock.now()
    old_answers = (SentForm.created_at < now - ANSWER_KEPT_FOR, SentForm.sealed_answer.is_not(None))
    with work.unit_of_work():
        current_connection().execute(delete(SentForm).where(SentForm.created_at < now - KEPT_FOR))
        current_connection().execute(update(SentForm).where(*old_answers).values(sealed_answer=None))
