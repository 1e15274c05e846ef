"""Subscriptions to notifications, and the key that they were made for."""

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model
from portal.festivals.records import FestivalRecord


class PushSubscription(FestivalRecord):
    """One browser that gets one person's messages. It goes with the personal link through which it was made."""

    __tablename__ = "push_subscriptions"
    __table_args__ = (UniqueConstraint("link_hash", "endpoint_hash"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.MACHINERY

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    link_hash: Mapped[bytes] = mapped_column(ForeignKey("pass_links.token_hash", ondelete="CASCADE"))
    endpoint_hash: Mapped[bytes] = mapped_column(index=True)
    service: Mapped[str]  # The endpoint's host.
    sealed_subscription: Mapped[bytes]  # Its endpoint and keys.


class PushKey(Model):
    """The installation's VAPID key. In the database, every machine has it and a backup holds it."""

    __tablename__ = "push_keys"
    __audit__ = NotAudited.MACHINERY

    purpose: Mapped[str] = mapped_column(primary_key=True)
    sealed_key: Mapped[bytes]
