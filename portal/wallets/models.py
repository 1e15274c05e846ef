"""Wallet passes, the iPhones that hold them, and how far each festival's changes have been followed."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import only_where
from portal.core.security.secret_links import SecretLink
from portal.festivals.records import FestivalRecord


class Wallet(StrEnum):
    APPLE = "apple"
    GOOGLE = "google"


class WalletPass(SecretLink, FestivalRecord):
    """A pass that was handed to a wallet. Its token is what an iPhone asks for the newest version with."""

    __tablename__ = "wallet_passes"
    __table_args__ = (
        Index(None, "festival_id"),
        Index("ix_wallet_passes_untold", "festival_id", **only_where("digest <> told_digest")),
    )
    __audit__ = NotAudited.MACHINERY

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    wallet: Mapped[Wallet]
    serial: Mapped[str] = mapped_column(unique=True)
    language: Mapped[str]
    origin: Mapped[str]  # Of this server, as it was asked.
    ended_at: Mapped[datetime | None]  # From then on it is void for good, and names nobody.
    digest: Mapped[str]  # Of what it shows.
    told_digest: Mapped[str]  # Of what Apple or Google was last told.
    changed_at: Mapped[datetime]  # In whole seconds, and another for each version.
    error: Mapped[str | None]  # Why the last attempt to tell them failed.
    failures: Mapped[int] = mapped_column(default=0)  # In a row.
    retry_at: Mapped[datetime | None]


UNTOLD = WalletPass.digest != WalletPass.told_digest


class Registration(FestivalRecord):
    """That an iPhone or a watch holds a pass."""

    __tablename__ = "wallet_registrations"
    __table_args__ = (UniqueConstraint("device_hash", "wallet_pass_id"),)
    __audit__ = NotAudited.MACHINERY

    wallet_pass_id: Mapped[int] = mapped_column(ForeignKey("wallet_passes.id"), index=True)
    device_hash: Mapped[bytes]
    sealed_push_token: Mapped[bytes | None]  # None once it has been told that the pass has ended.


class Watch(FestivalRecord):
    """Up to where a festival's changes have been brought to its passes."""

    __tablename__ = "wallet_watches"
    __table_args__ = (UniqueConstraint("festival_id"),)
    __audit__ = NotAudited.MACHINERY

    cursor: Mapped[str | None]
