"""The log's tables. Filters read the entries, which are few, so bulk work has only two indexes to keep up."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, false
from sqlalchemy.orm import Mapped, mapped_column

from portal.core import clock
from portal.core.audit.authors import Door
from portal.core.audit.tables import NotAudited
from portal.core.db.database import Model, only_where


class AuditEntry(Model):
    """One author did one thing, in one unit of work, to one or more things of a kind."""

    __tablename__ = "audit_entries"
    __table_args__ = (
        Index(None, "organisation_id", "at"),
        Index("ix_audit_entries_newest", "festival_id", "at", "id"),
        Index(
            "ix_audit_entries_own", "organisation_id", "festival_id", "at", "id", **only_where("festival_id IS NULL")
        ),
        *(
            Index(f"ix_audit_entries_by_{name}", "festival_id", name, "at", "id")
            for name in ("user_id", "door", "kind", "action")
        ),
    )
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"))  # None: the organisation's own.
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    door: Mapped[Door]
    via: Mapped[str | None]
    via_id: Mapped[int | None]
    kind: Mapped[str] = mapped_column(server_default="exports")  # The things' table, if they have one.
    action: Mapped[str]
    size: Mapped[int] = mapped_column(server_default="1")  # How many changes it has.
    details: Mapped[dict[str, Any]]  # Never a code, a secret or anything that an erasure should remove.
    at: Mapped[datetime] = mapped_column(default=clock.now)


class AuditChange(Model):
    """What an entry did to one thing. A trigger lets nothing but an erasure alter it."""

    __tablename__ = "audit_changes"
    __table_args__ = (
        Index(None, "entry_id", "id"),
        Index(None, "participant_id", **only_where("participant_id IS NOT NULL")),
        Index(None, "subject_id", **only_where("participant_id IS NULL")),
    )
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    entry_id: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))
    participant_id: Mapped[int | None]
    subject_id: Mapped[int | None]
    name: Mapped[str | None]  # What the thing was called then.
    before: Mapped[dict[str, Any] | None]
    after: Mapped[dict[str, Any] | None]
    erased: Mapped[bool] = mapped_column(server_default=false())
