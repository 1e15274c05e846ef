"""The mail log, and how the mail server has been answering."""

from datetime import datetime
from enum import IntEnum, StrEnum

from sqlalchemy import ForeignKey, Index, false
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model, Record


class MailStatus(StrEnum):
    KEPT = "kept"  # There is no SMTP server to send it to.
    QUEUED = "queued"
    SENT = "sent"
    FAILED = "failed"
    HELD = "held"  # Its mailing is paused.
    CANCELLED = "cancelled"


class Rank(IntEnum):
    """The order of sending, so that a sign-in's code does not wait behind a mailing."""

    ACCOUNT = -3
    EMERGENCY = -2
    URGENT = -1
    SINGLE = 1
    BULK = 2


class Mail(Record):
    __tablename__ = "mails"
    __table_args__ = (Index(None, "status", "rank", "id"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.IS_A_LOG

    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"), index=True)
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    account_id: Mapped[int | None]  # The user whose account page shows it.
    recipient: Mapped[str]
    subject: Mapped[str]
    sealed_letter: Mapped[bytes]  # Encrypted, as it holds a secret link.
    status: Mapped[MailStatus]
    attempts: Mapped[int] = mapped_column(default=0)
    error: Mapped[str | None]
    sent_at: Mapped[datetime | None]
    rank: Mapped[int] = mapped_column(server_default=str(Rank.BULK))
    language: Mapped[str | None]  # Of whoever sent it, who reads its error.
    resent_at: Mapped[datetime | None]
    retry_at: Mapped[datetime | None]
    was_cut_off: Mapped[bool] = mapped_column(server_default=false())  # It was handed over, and no answer came.


class MailServer(Model):
    """One row for each server and sender, so that correcting either setting ends a pause."""

    __tablename__ = "mail_servers"
    __audit__ = NotAudited.MACHINERY

    settings_hash: Mapped[str] = mapped_column(primary_key=True)
    paused_until: Mapped[datetime | None]
    trouble: Mapped[str | None]  # The server's words, or what went wrong in reaching it. None while it takes mail.
    is_throttling: Mapped[bool]
    setbacks: Mapped[int]  # Since it last took a mail.
    gap_seconds: Mapped[float]  # Between two mails, as its answers have called for.
    last_tried_at: Mapped[datetime | None]
