"""The job table."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core import clock
from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Record
from portal.core.i18n.languages import current_language


class JobStatus(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Lane(StrEnum):
    """Each has its own RQ queue, and its jobs wait only for each other."""

    SHORT = "short"  # A few badges, and other work that someone is waiting for.
    LONG = "long"  # Imports, print runs and erasures.
    URGENT = "urgent"  # Evaluations, as they can take access away.
    MAIL = "mail"  # A mail server can take minutes to answer.
    PHONES = "phones"  # SMS, WhatsApp and push, which must not wait for mail. It runs wherever `mail` does.


class Job(Record):
    __tablename__ = "jobs"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = NotAudited.MACHINERY

    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"), index=True)  # None: an account's mail.
    kind: Mapped[str]
    lane: Mapped[Lane]
    payload: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    author: Mapped[dict[str, Any] | None]  # Whoever started it, for the audit log. None for a timer.
    language: Mapped[str | None] = mapped_column(default=current_language)  # Of whoever started it.
    exclusive: Mapped[bool] = mapped_column(default=False)  # Waits while a job of its kind runs for the festival.
    status: Mapped[JobStatus] = mapped_column(default=JobStatus.QUEUED, index=True)
    run_after: Mapped[datetime] = mapped_column(default=clock.now)
    attempts: Mapped[int] = mapped_column(default=0)
    heartbeat_at: Mapped[datetime | None]
    done: Mapped[int] = mapped_column(default=0)
    total: Mapped[int] = mapped_column(default=0)
    state: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)  # What a second attempt resumes from.
    result: Mapped[dict[str, Any] | None]
    error: Mapped[str | None]
    file: Mapped[str | None]
    file_name: Mapped[str | None]

    @property
    def finished(self) -> bool:
        return self.status in (JobStatus.DONE, JobStatus.FAILED)
