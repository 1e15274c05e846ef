"""Check-ins at the desk."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord


class Arrival(FestivalRecord):
    """That someone was checked in."""

    __tablename__ = "arrivals"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Check-in at the desk"), {"at": N_("Arrived"), "collected_by_id": N_("Collected by")}, left_out={"step"}
    )

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), unique=True)
    at: Mapped[datetime]
    collected_by_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    step: Mapped[str | None]  # Names the desk's step that it came with, so that undoing the step undoes it too.
