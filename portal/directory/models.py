"""Views of the master list that are saved for the team, and the columns that each of the team keeps."""

from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Model
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord


class SavedView(FestivalRecord):
    __tablename__ = "participant_views"
    api_path = "participant-views"
    __table_args__ = (UniqueConstraint("festival_id", "name_key"), NEVER_REUSE_IDS)
    # A filter can hold a person's name, which an erasure would not find in the log.
    __audit__ = Audited(
        N_("Saved view"), {"columns": N_("Columns"), "sort": N_("Order")}, left_out={"name_key", "filters"}
    )

    name: Mapped[str]
    name_key: Mapped[str]
    filters: Mapped[dict[str, Any]]
    columns: Mapped[list[str] | None] = mapped_column(Json)  # Without any, it shows the reader's own.
    sort: Mapped[str | None]


class KeptColumns(Model):
    __tablename__ = "kept_columns"
    __audit__ = NotAudited.DERIVED

    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"), primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), primary_key=True)
    columns: Mapped[list[str]] = mapped_column(Json)
