"""Stored documents."""

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS
from portal.festivals.records import FestivalRecord


class Document(FestivalRecord):
    """A file that another record refers to. Once erased it keeps only its row, so that no reference breaks."""

    __tablename__ = "documents"
    __table_args__ = (Index(None, "festival_id", "link"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.PART_OF_ANOTHER

    name: Mapped[str]  # What a download is called. It ends as its content calls for.
    media_type: Mapped[str]
    size: Mapped[int]
    file: Mapped[str | None]  # Its name in the storage, or None once it is erased.
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    is_personal: Mapped[bool]  # Also true of an applicant's, who is no participant yet.
    link: Mapped[str | None]  # Names the link that it came through, whose documents have a limit together.
