"""Requirements, their versions, and who has completed them."""

from datetime import date, datetime
from enum import StrEnum, auto
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.festivals.setup import Setup


class RequirementKind(StrEnum):
    BRIEFING = auto()
    DOCUMENT = auto()
    TICK = auto()


class CompletionStatus(StrEnum):
    WAITING = auto()  # A document that no organiser has looked at.
    ACCEPTED = auto()
    REJECTED = auto()
    WITHDRAWN = auto()


class Requirement(Setup, SoftDeleted):
    __tablename__ = "requirements"
    api_path = "requirements"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Requirement"),
        {
            "kind": N_("Type"),
            "criteria": N_("Who needs it"),
            "text": N_("Text"),
            "document_id": N_("PDF"),
            "quiz": N_("Quiz"),
            "pass_mark": N_("Pass mark"),
            "asks_expiry": N_("It has an expiry date"),
            "locks_gates": N_("Gates refuse whoever lacks it"),
            "zone_ids": N_("Zones"),
            "version": N_("Version"),
            "counts_from_version": N_("Oldest version that counts"),
        },
    )

    name: Mapped[str]
    kind: Mapped[RequirementKind]
    criteria: Mapped[list[dict[str, Any]]] = mapped_column(Json)
    text: Mapped[str | None]
    document_id: Mapped[int | None] = mapped_column(ForeignKey("documents.id"))
    quiz: Mapped[list[dict[str, Any]]] = mapped_column(Json)
    pass_mark: Mapped[int]
    asks_expiry: Mapped[bool]
    locks_gates: Mapped[bool]
    zone_ids: Mapped[list[int]] = mapped_column(Json)  # None of them locks every gate.
    version: Mapped[int]
    counts_from_version: Mapped[int]

    @property
    def is_self_service(self) -> bool:
        """Tells whether people can do it on their page. A briefing with nothing in it cannot have been read."""
        is_written = bool(self.text or self.document_id or self.quiz)
        return self.kind is RequirementKind.DOCUMENT or (self.kind is RequirementKind.BRIEFING and is_written)

    @property
    def expires(self) -> bool:
        return self.kind is RequirementKind.DOCUMENT and self.asks_expiry


class RequirementVersion(FestivalRecord):
    """What a requirement said, so that a completion shows what was read."""

    __tablename__ = "requirement_versions"
    __table_args__ = (UniqueConstraint("requirement_id", "version"),)
    __audit__ = NotAudited.PART_OF_ANOTHER

    requirement_id: Mapped[int] = mapped_column(ForeignKey("requirements.id"))
    version: Mapped[int]
    text: Mapped[str | None]
    document_id: Mapped[int | None] = mapped_column(ForeignKey("documents.id"))
    quiz: Mapped[list[dict[str, Any]]] = mapped_column(Json)
    asked_again: Mapped[bool]


class Completion(FestivalRecord):
    """That someone has done what a requirement asks, or has sent a document for it."""

    __tablename__ = "requirement_completions"
    __table_args__ = (Index(None, "requirement_id", "status"), Index(None, "festival_id", "status"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Completion of a requirement"),
        {
            "requirement_id": N_("Requirement"),
            "version": N_("Version"),
            "valid_until": N_("Valid until"),
            "score": N_("Score"),
        },
        left_out={"completed_at", "recorded_by_id", "document_id"},
    )

    requirement_id: Mapped[int] = mapped_column(ForeignKey("requirements.id"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    version: Mapped[int]
    status: Mapped[CompletionStatus]
    completed_at: Mapped[datetime | None]  # Of a document, when it was accepted.
    recorded_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))  # None is the person, on their page.
    valid_until: Mapped[date | None]  # The last festival day on which it counts.
    document_id: Mapped[int | None] = mapped_column(ForeignKey("documents.id"))
    score: Mapped[int | None]
    reason: Mapped[str | None]  # Why a document was rejected. The person reads it.
