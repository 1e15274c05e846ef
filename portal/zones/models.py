"""Zones, and where people were last seen."""

from datetime import date, datetime

from sqlalchemy import CheckConstraint, ForeignKey, Index, false
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import Model
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.festivals.setup import Setup


class Zone(SoftDeleted, Setup):
    __tablename__ = "zones"
    api_path = "zones"
    __table_args__ = (Index(None, "festival_id"), CheckConstraint("capacity >= 0", name="capacity"))
    __audit__ = Audited(
        N_("Zone"),
        {
            "parent_zone_id": N_("Inside"),
            "capacity": N_("Capacity"),
            "overnight": N_("People stay overnight"),
            "restricted": N_("Restricted"),
            "code": N_("Code on badges"),
        },
    )

    name: Mapped[str]
    parent_zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))
    capacity: Mapped[int | None]
    overnight: Mapped[bool]
    restricted: Mapped[bool] = mapped_column(default=False, server_default=false())
    code: Mapped[str | None]
    description: Mapped[str | None]


class Position(Model):
    """The zone that a scan last put someone in. Whether they still count as there is the engine's to say."""

    __tablename__ = "positions"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True, autoincrement=False)
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))
    day: Mapped[date]
    since: Mapped[datetime]


class Tally(Model):
    """The number of positions for each zone and day, so that occupancy costs the same however many are inside."""

    __tablename__ = "zone_tallies"
    __audit__ = NotAudited.DERIVED

    zone_id: Mapped[int] = mapped_column(ForeignKey("zones.id"), primary_key=True)
    day: Mapped[date] = mapped_column(primary_key=True)
    people: Mapped[int]


class Correction(FestivalRecord):
    """An organiser's head count."""

    __tablename__ = "zone_corrections"
    __audit__ = Audited(
        N_("Corrected head count"), {"zone_id": N_("Zone"), "count_before": N_("Count before"), "count": N_("Count")}
    )

    zone_id: Mapped[int] = mapped_column(ForeignKey("zones.id"), index=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    day: Mapped[date]
    count_before: Mapped[int]
    count: Mapped[int]


class CountedOut(Model):
    """Someone whom a correction took out of its zone. It stands for the exit that was never scanned."""

    __tablename__ = "zone_counted_out"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    correction_id: Mapped[int] = mapped_column(ForeignKey("zone_corrections.id"), primary_key=True)
