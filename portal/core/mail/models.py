"""The mail log."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Record


class MailStatus(StrEnum):
    KEPT = "kept"  # There is no SMTP server to send it to.
    QUEUED = "queued"
    SENT = "sent"
    FAILED = "failed"


class Mail(Record):
    __tablename__ = "mails"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = NotAudited.IS_A_LOG

    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"), index=True)
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    recipient: Mapped[str]
    subject: Mapped[str]
    sealed_letter: Mapped[bytes]  # Encrypted, as it holds a secret link.
    status: Mapped[MailStatus]
    attempts: Mapped[int] = mapped_column(default=0)
    error: Mapped[str | None]
    sent_at: Mapped[datetime | None]
