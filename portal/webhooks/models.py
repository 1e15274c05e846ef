"""Endpoints, and what is delivered to them."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json, only_where
from portal.core.i18n.translation import N_
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.festivals.setup import Setup


class OffReason(StrEnum):
    GONE = "gone"
    FAILING = "failing"


class DeliveryStatus(StrEnum):
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


class Endpoint(SoftDeleted, Setup):
    """Part of the set-up, so that a scan learns from the cache whether anyone listens."""

    __tablename__ = "webhook_endpoints"
    api_path = "webhooks"
    __table_args__ = (Index(None, "festival_id"),)
    __audit__ = Audited(
        N_("Webhook"),
        {
            "url": N_("Address"),
            "events": N_("Events"),
            "is_active": N_("Switched on"),
            "off_reason": N_("Reason"),
            "sealed_secret": N_("Signing secret"),
        },
        left_out={
            "sealed_former_secret",
            "former_secret_until",
            "failing_since",
            "resting_until",
            "sender",
            "leased_until",
        },
    )

    url: Mapped[str]
    description: Mapped[str | None]
    events: Mapped[list[str]] = mapped_column(Json)
    is_active: Mapped[bool]
    off_reason: Mapped[OffReason | None]  # Set if we turned it off, not if a person did.
    sealed_secret: Mapped[bytes]
    sealed_former_secret: Mapped[bytes | None]
    former_secret_until: Mapped[datetime | None]
    # The sender keeps the rest, with Core statements, which leave the set-up's stamp alone.
    failing_since: Mapped[datetime | None]
    resting_until: Mapped[datetime | None]
    sender: Mapped[str | None]
    leased_until: Mapped[datetime | None]


class Delivery(FestivalRecord):
    """One event on its way to one endpoint."""

    __tablename__ = "webhook_deliveries"
    __table_args__ = (
        Index(None, "endpoint_id", "id"),
        Index(
            "ix_webhook_deliveries_due",
            "endpoint_id",
            "next_attempt_at",
            "id",
            **only_where("next_attempt_at IS NOT NULL"),
        ),
        NEVER_REUSE_IDS,
    )
    __audit__ = NotAudited.IS_A_LOG

    endpoint_id: Mapped[int] = mapped_column(ForeignKey("webhook_endpoints.id"))
    message_id: Mapped[str]  # The `webhook-id`: the same at every attempt.
    event: Mapped[str]
    participant_id: Mapped[int | None]  # Whom the body is about.
    body: Mapped[str]
    status: Mapped[DeliveryStatus]
    next_attempt_at: Mapped[datetime | None]  # Set while it is pending.
    failures: Mapped[int]  # Since it was written or last sent again by hand.
    attempts: Mapped[list[dict[str, Any]] | None] = mapped_column(Json)  # The latest few, each an `Attempt`.
