"""Whose data has changed, and the conflicts that a sync found."""

from datetime import datetime
from enum import IntEnum, StrEnum

from sqlalchemy import ForeignKey, Index, SmallInteger
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import Json, Model, only_where
from portal.festivals.records import FestivalRecord
from portal.scanning.messages import StoredNote


class Topic(IntEnum):
    """The triggers write these numbers."""

    PERSON = 0  # Details, credentials and entitlements.
    LEDGER = 1
    PLACE = 2
    SHIFTS = 3
    NEEDS = 4  # Completions, and groups in a festival that has requirements.


class Change(Model):
    """That something a bundle holds about a person has changed. Triggers write these, so no code can forget to."""

    __tablename__ = "participant_changes"
    __table_args__ = (
        Index("ix_participant_changes_writer", "writer", **only_where("writer IS NOT NULL")),
        {"info": {"is_copied": False}},  # Its numbers mean nothing in another database.
    )
    __audit__ = NotAudited.DERIVED

    id: Mapped[int] = mapped_column(primary_key=True)
    participant_id: Mapped[int]
    topic: Mapped[int] = mapped_column(SmallInteger)
    writer: Mapped[int | None]  # PostgreSQL's id for the transaction, since there ids are not committed in order.


class ConflictKind(StrEnum):
    WOULD_REFUSE = "would_refuse"
    ANSWERED_OTHERWISE = "answered_otherwise"
    NOT_UNDONE = "not_undone"
    SET_UP_CHANGED = "set_up_changed"
    NO_SUPERVISOR = "no_supervisor"


class Conflict(FestivalRecord):
    """A scan that stands as a device decided it, although the server disagrees."""

    __tablename__ = "scan_conflicts"
    __table_args__ = (Index(None, "festival_id", "seen_at"),)
    __audit__ = NotAudited.IS_A_LOG

    scan_id: Mapped[int] = mapped_column(ForeignKey("scans.id"), index=True)
    other_scan_id: Mapped[int | None] = mapped_column(ForeignKey("scans.id"))
    kind: Mapped[ConflictKind]
    reason: Mapped[str]  # A refusal's reason, or a problem's code.
    note: Mapped[StoredNote | None] = mapped_column(Json)  # What the server would have said, as a scan has it.
    message: Mapped[str]  # The note in English, or else what happened.
    seen_at: Mapped[datetime | None]
    seen_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
