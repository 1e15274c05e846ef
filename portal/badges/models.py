"""Badge templates, their pictures, and whose badge has been printed."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Model
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord


class BadgeTemplate(FestivalRecord):
    __tablename__ = "badge_templates"
    api_path = "badge-templates"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Badge design"),
        {
            "layout": N_("Layout"),
            "is_default": N_("Default"),
            "participant_types": N_("Types"),
            "group_ids": N_("Groups"),
        },
    )

    name: Mapped[str]
    layout: Mapped[dict[str, Any]]
    is_default: Mapped[bool]
    participant_types: Mapped[list[str]] = mapped_column(Json)
    group_ids: Mapped[list[int]] = mapped_column(Json)


class BadgeImage(FestivalRecord):
    __tablename__ = "badge_images"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Badge picture"), {"file": N_("File")})

    name: Mapped[str]
    file: Mapped[str]


class PrintedBadge(Model):
    """The last one printed for a person with their own template."""

    __tablename__ = "printed_badges"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True, autoincrement=False)
    template_id: Mapped[int | None]  # None in rows older than this column, which stand for their own template.
    fingerprint: Mapped[str]  # Of what it said, to tell when it is out of date.
    printed_at: Mapped[datetime]


class PrintedTemplate(Model):
    """The last one printed for a person with each template, such as their badge and their parking pass."""

    __tablename__ = "printed_templates"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    template_id: Mapped[int] = mapped_column(primary_key=True)  # 0 for the built-in one. Ids are never used again.
    fingerprint: Mapped[str]
    printed_at: Mapped[datetime]
