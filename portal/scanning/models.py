"""Checkpoints, paired devices and the scan log."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import Column, ForeignKey, Index, Table, exists, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import Json, Model, only_where
from portal.core.i18n.translation import N_
from portal.engine.enums import Action, CheckpointType, Colour, Reason, Result
from portal.entitlements.models import Item
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.festivals.setup import Setup
from portal.scanning.messages import StoredNote

checkpoint_items = Table(
    "checkpoint_items",
    Model.metadata,
    Column("checkpoint_id", ForeignKey("checkpoints.id"), primary_key=True),
    Column("entitlement_item_id", ForeignKey("entitlement_items.id"), primary_key=True),
    info={"audit": NotAudited.PART_OF_ANOTHER},
)


class Checkpoint(SoftDeleted, Setup):
    __tablename__ = "checkpoints"
    api_path = "checkpoints"
    __table_args__ = (Index(None, "festival_id"),)
    __audit__ = Audited(
        N_("Checkpoint"),
        {
            "checkpoint_type": N_("Type"),
            "zone_id": N_("Zone"),
            "sub_event_id": N_("Sub-event"),
            "is_desk": N_("Desk"),
            "link_hash": N_("Public link"),
            "sealed_link": N_("Public link"),
            "items": N_("Items"),
            "direction": N_("Direction"),
            "reentry": N_("Coming back in"),
            "auto_dispense": N_("Hands out at once"),
            "show_shifts": N_("Show today's shifts"),
            "show_count": N_("Show how many are inside"),
        },
    )

    name: Mapped[str]
    checkpoint_type: Mapped[CheckpointType]
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))
    config: Mapped[dict[str, Any]]
    sub_event_id: Mapped[int | None] = mapped_column(ForeignKey("sub_events.id", ondelete="SET NULL"))
    is_desk: Mapped[bool] = mapped_column(default=False)  # The accreditation desk's hand-overs are logged here.
    link_hash: Mapped[bytes | None] = mapped_column(unique=True)  # Of the secret in its public link.
    sealed_link: Mapped[bytes | None]
    items: Mapped[list[Item]] = relationship(secondary=checkpoint_items, lazy="selectin", order_by=Item.id)

    @property
    def entitlement_item_ids(self) -> list[int]:
        return [item.id for item in self.items]

    @property
    def is_public(self) -> bool:
        return self.link_hash is not None


class Device(FestivalRecord):
    """A phone that may scan at some checkpoints, and do nothing else."""

    __tablename__ = "devices"
    api_path = "devices"
    __table_args__ = (Index(None, "festival_id"),)
    __audit__ = Audited(
        N_("Paired device"),
        {
            "checkpoint_ids": N_("Checkpoints"),
            "pairing_hash": N_("Pairing code"),
            "sealed_pairing_code": N_("Pairing code"),
            "pairing_expires_at": N_("Pairing code expires"),
            "paired_at": N_("Paired"),
        },
        left_out={"former_checkpoint_ids", "last_seen_at", "synced_at", "waiting_scans"},
        as_author=N_("Device “%(name)s”"),
    )

    name: Mapped[str]
    checkpoint_ids: Mapped[list[int]] = mapped_column(Json)
    former_checkpoint_ids: Mapped[list[int] | None] = mapped_column(Json)  # It may still hand in scans for these.
    pairing_hash: Mapped[bytes | None] = mapped_column(unique=True)
    sealed_pairing_code: Mapped[bytes | None]
    pairing_expires_at: Mapped[datetime | None]
    token_hash: Mapped[bytes | None] = mapped_column(unique=True)  # Kept when revoked, to tell the phone why.
    paired_at: Mapped[datetime | None]
    last_seen_at: Mapped[datetime | None]
    synced_at: Mapped[datetime | None]  # When it last had nothing to send, and fetched its bundle.
    waiting_scans: Mapped[int] = mapped_column(default=0)  # As it last reported.
    revoked_at: Mapped[datetime | None]


class Scan(Model):
    """One attempt at a checkpoint. It holds no code and no name, and triggers refuse to change or delete it."""

    __tablename__ = "scans"
    __table_args__ = (
        Index("uq_scans_nonce", "festival_id", "nonce", unique=True, **only_where("nonce IS NOT NULL")),
        Index(None, "festival_id", "scanned_at"),
        Index(None, "checkpoint_id", "scanned_at"),
        Index(None, "participant_id", "scanned_at"),
        # For the log's filters that few scans match. A usual scan is in neither, and so pays nothing for them.
        Index("ix_scans_denied", "festival_id", "scanned_at", **only_where("result = 'denied'")),
        Index(
            "ix_scans_offline",
            "festival_id",
            "scanned_at",
            sqlite_where=text("offline = 1"),
            postgresql_where=text("offline"),
        ),
    )
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"))
    checkpoint_id: Mapped[int] = mapped_column(ForeignKey("checkpoints.id"))
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))  # None too for an exit that moved nobody.
    credential_id: Mapped[int | None] = mapped_column(ForeignKey("credentials.id"))
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    paired_device_id: Mapped[int | None] = mapped_column(ForeignKey("devices.id"))
    device_id: Mapped[str | None]  # What the device calls itself.
    by_link: Mapped[bool] = mapped_column(default=False)  # Through the checkpoint's public link.
    by_name: Mapped[bool] = mapped_column(default=False)  # The person was looked up, and showed no badge.
    offline: Mapped[bool] = mapped_column(default=False)  # A device decided it, and handed it in later.
    conflict: Mapped[bool] = mapped_column(default=False)  # The server would have decided otherwise.
    nonce: Mapped[str | None]
    scan_type: Mapped[Action]
    result: Mapped[Result]
    reason: Mapped[Reason | None]
    colour: Mapped[Colour]
    note: Mapped[StoredNote | None] = mapped_column(Json)  # None in rows older than this column, and once erased.
    message: Mapped[str]  # The note in English.
    items: Mapped[list[dict[str, Any]]] = mapped_column(Json)  # As answered, for answering a repeat alike.
    asked: Mapped[dict[str, Any] | None] = mapped_column(Json)  # What a counter refused, for an override to give.
    scanned_at: Mapped[datetime]  # When it happened at the checkpoint.
    day: Mapped[date]  # The festival day that it counted for.
    recorded_at: Mapped[datetime]  # When the server stored it.

    @property
    def timestamp(self) -> datetime:
        return self.scanned_at


class Undo(Model):
    """That a scan was taken back. The key lets it happen once."""

    __tablename__ = "scan_undos"
    __audit__ = NotAudited.IS_A_LOG

    scan_id: Mapped[int] = mapped_column(ForeignKey("scans.id"), primary_key=True, autoincrement=False)
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    paired_device_id: Mapped[int | None] = mapped_column(ForeignKey("devices.id"))
    reason: Mapped[str | None]
    undone_at: Mapped[datetime]


class Override(Model):
    """That a scan is a supervisor's answer to a refused one. The key lets a refusal be overridden once."""

    __tablename__ = "scan_overrides"
    __audit__ = NotAudited.IS_A_LOG

    scan_id: Mapped[int] = mapped_column(ForeignKey("scans.id"), primary_key=True, autoincrement=False)
    refused_scan_id: Mapped[int | None] = mapped_column(ForeignKey("scans.id"), unique=True)  # None if it never came.
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))  # A supervisor who was signed in.
    supervisor_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))  # One who showed their badge.
    reason: Mapped[str | None]  # None once erased.


NOT_UNDONE = ~exists().where(Undo.scan_id == Scan.id)
