"""Checkpoints and the scan log."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import Column, ForeignKey, Index, Table
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.core.database import Json, Model, only_where
from portal.engine.words import Action, CheckpointType, Colour, Reason, Result
from portal.entitlements.models import Item
from portal.festivals.records import Kept
from portal.festivals.setup import Setup

checkpoint_items = Table(
    "checkpoint_items",
    Model.metadata,
    Column("checkpoint_id", ForeignKey("checkpoints.id"), primary_key=True),
    Column("entitlement_item_id", ForeignKey("entitlement_items.id"), primary_key=True),
)


class Checkpoint(Kept, Setup):
    __tablename__ = "checkpoints"
    __table_args__ = (Index(None, "festival_id"),)

    name: Mapped[str]
    checkpoint_type: Mapped[CheckpointType]
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))
    config: Mapped[dict[str, Any]]
    items: Mapped[list[Item]] = relationship(secondary=checkpoint_items, lazy="selectin", order_by=Item.id)

    @property
    def entitlement_item_ids(self) -> list[int]:
        return [item.id for item in self.items]


class Scan(Model):
    """One attempt at a checkpoint. It holds no code and no name, and triggers refuse to change or delete it."""

    __tablename__ = "scans"
    __table_args__ = (
        Index("uq_scans_nonce", "festival_id", "nonce", unique=True, **only_where("nonce IS NOT NULL")),
        Index(None, "festival_id", "scanned_at"),
        Index(None, "checkpoint_id", "scanned_at"),
        Index(None, "participant_id", "scanned_at"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"))
    checkpoint_id: Mapped[int] = mapped_column(ForeignKey("checkpoints.id"))
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))
    credential_id: Mapped[int | None] = mapped_column(ForeignKey("credentials.id"))
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    device_id: Mapped[str | None]
    nonce: Mapped[str | None]
    scan_type: Mapped[Action]
    result: Mapped[Result]
    reason: Mapped[Reason | None]
    colour: Mapped[Colour]
    message: Mapped[str]
    items: Mapped[list[dict[str, Any]]] = mapped_column(Json)  # As answered, for answering a repeat alike.
    scanned_at: Mapped[datetime]  # When it happened at the checkpoint.
    day: Mapped[date]  # The festival day that it counted for.
    recorded_at: Mapped[datetime]  # When the server stored it.

    @property
    def timestamp(self) -> datetime:
        return self.scanned_at
