"""Briefings, and whom each was given to."""

from datetime import datetime
from enum import StrEnum, auto
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.information.models import WithFiles


class BriefingStatus(StrEnum):
    DRAFT = auto()
    QUEUED = auto()  # Its window has not opened.
    SENDING = auto()  # Whoever joins its audience gets it.
    SENT = auto()  # Its window has closed.
    PAUSED = auto()


class Briefing(SoftDeleted, WithFiles):
    __tablename__ = "briefings"
    api_path = "briefings"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Briefing"),
        {
            "blocks": N_("Blocks"),
            "audience": N_("To"),
            "send_from": N_("Send from"),
            "send_until": N_("Send until"),
            "started_at": N_("Started"),
            "is_paused": N_("Paused"),
            "document_ids": N_("Files"),
        },
        left_out={"origin", "language"},
    )

    name: Mapped[str]
    blocks: Mapped[list[dict[str, Any]]] = mapped_column(Json)
    audience: Mapped[dict[str, Any] | None] = mapped_column(Json)
    send_from: Mapped[datetime | None]
    send_until: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    is_paused: Mapped[bool] = mapped_column(default=False)
    # Of whoever started it: the address for its links, and the language for those whose own is not known.
    origin: Mapped[str | None]
    language: Mapped[str | None]


class BriefingReceipt(FestivalRecord):
    """That a briefing is on someone's page, and what they have done with it."""

    __tablename__ = "briefing_receipts"
    __table_args__ = (UniqueConstraint("briefing_id", "participant_id"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.IS_A_LOG

    briefing_id: Mapped[int] = mapped_column(ForeignKey("briefings.id"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id", ondelete="SET NULL"), index=True)
    opened_at: Mapped[datetime | None]
    downloaded_at: Mapped[datetime | None]
