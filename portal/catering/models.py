"""What the caterer's sheet is made from, its link, and confirmed orders."""

from datetime import date
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Json
from portal.core.i18n.translation import N_
from portal.core.security.secret_links import SecretLink
from portal.festivals.records import FestivalRecord


class SheetSettings(FestivalRecord):
    __tablename__ = "catering_settings"
    __table_args__ = (UniqueConstraint("festival_id"),)
    __audit__ = Audited(
        N_("Settings of the caterer's sheet"),
        {
            "diet_field": N_("Field with the diet"),
            "allergy_field": N_("Field with allergies"),
            "left_out_item_ids": N_("Items that are left out"),
        },
    )

    diet_field: Mapped[str | None]  # A key of participants' `fields`. None finds it by its name.
    allergy_field: Mapped[str | None]
    left_out_item_ids: Mapped[list[int]] = mapped_column(Json)  # So that a meal that is added later is on the sheet.


class CatererLink(FestivalRecord, SecretLink):
    __tablename__ = "catering_links"
    __table_args__ = (UniqueConstraint("festival_id"),)
    __audit__ = Audited(N_("Caterer's link"))


class Order(FestivalRecord):
    """A day's numbers as they were confirmed. Of several for one day, the newest counts."""

    __tablename__ = "catering_orders"
    __table_args__ = (Index(None, "festival_id", "day"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Catering order"), {"total": N_("Meals")}, left_out={"sittings", "confirmed_by_id"})

    day: Mapped[date]
    total: Mapped[int]
    sittings: Mapped[list[dict[str, Any]]] = mapped_column(Json)  # Counts only, which lead to nobody.
    confirmed_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
