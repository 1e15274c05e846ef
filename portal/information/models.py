"""Pieces of information, each for an audience."""

from enum import StrEnum, auto

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Json
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord


class Topic(StrEnum):
    ROUTE = auto()
    PARKING = auto()
    CONTACTS = auto()
    SITE_MAP = auto()
    DESCRIPTION = auto()
    MARKETING = auto()
    CUSTOM = auto()


class WithFiles(FestivalRecord):
    """For a record with documents that its readers can download."""

    __abstract__ = True

    document_ids: Mapped[list[int]] = mapped_column(Json, default=list)


class InfoBlock(WithFiles):
    __tablename__ = "info_blocks"
    api_path = "info-blocks"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Information"),
        {
            "topic": N_("Topic"),
            "content": N_("Text"),
            "group_ids": N_("Groups"),
            "participant_types": N_("Types"),
            "is_published": N_("Published"),
            "sort_order": N_("Position"),
            "document_ids": N_("Files"),
        },
    )

    title: Mapped[str]
    topic: Mapped[Topic]
    content: Mapped[str | None]  # Markdown.
    group_ids: Mapped[list[int]] = mapped_column(Json)
    participant_types: Mapped[list[str]] = mapped_column(Json)
    is_published: Mapped[bool]
    sort_order: Mapped[int]

    @property
    def is_for_everyone(self) -> bool:
        return not self.group_ids and not self.participant_types
