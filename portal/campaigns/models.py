"""Messages, who each went to and by which channels, what came back, and who wants no news by mail."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Model, only_where
from portal.core.i18n.translation import N_
from portal.core.mail.models import Rank
from portal.festivals.records import FestivalRecord
from portal.messaging.channels import Urgency

EMAIL = "email"
_RANKS = {Urgency.NORMAL: Rank.BULK, Urgency.URGENT: Rank.URGENT, Urgency.EMERGENCY: Rank.EMERGENCY}


class MessageStatus(StrEnum):
    DRAFT = "draft"
    SCHEDULED = "scheduled"
    SENDING = "sending"
    PAUSED = "paused"
    SENT = "sent"
    CANCELLED = "cancelled"


class SendStatus(StrEnum):
    """From the best outcome to the worst. Of several deliveries, the best one counts."""

    DELIVERED = "delivered"  # The provider says that the phone has it.
    SENT = "sent"
    SENDING = "sending"
    QUEUED = "queued"
    HELD = "held"
    FAILED = "failed"
    KEPT = "kept"  # There is no mail server.
    CANCELLED = "cancelled"
    UNSUBSCRIBED = "unsubscribed"
    NO_ADDRESS = "no_address"


class ReceiptStatus(StrEnum):
    SENT = "sent"
    QUEUED = "queued"
    FAILED = "failed"
    KEPT = "kept"
    CANCELLED = "cancelled"
    NO_ADDRESS = "no_address"


class ReplyKind(StrEnum):
    GOT_IT = "got_it"
    ON_MY_WAY = "on_my_way"
    ARRIVED = "arrived"
    SICK = "sick"
    TEXT = "text"


class Message(FestivalRecord):
    __tablename__ = "messages"
    api_path = "messages"
    __table_args__ = (
        Index(None, "festival_id", "id"),
        Index("ix_messages_emergencies", "festival_id", "alerts_until", **only_where("alerts_until IS NOT NULL")),
        NEVER_REUSE_IDS,
    )
    __audit__ = Audited(
        N_("Message"),
        {
            "subject": N_("Subject"),
            "body": N_("Text"),
            "channels": N_("Channels"),
            "urgency": N_("Urgency"),
            "operational": N_("Needed for their work"),
            "asks_reply": N_("Asks for a reply"),
            "send_at": N_("Send at"),
            "reminded_at": N_("Reminded"),
            "alerts_until": N_("On the scan pages until"),
        },
        left_out={
            *("audience", "section_ids", "document_ids", "user_id", "origin", "job_id"),
            *("started_at", "sent_at", "is_listed", "round", "written_round"),
        },
    )

    subject: Mapped[str]
    body: Mapped[str]
    audience: Mapped[dict[str, Any]]
    channels: Mapped[list[str]] = mapped_column(Json)
    urgency: Mapped[Urgency]
    operational: Mapped[bool]
    asks_reply: Mapped[bool]
    send_at: Mapped[datetime | None]
    document_ids: Mapped[list[int]] = mapped_column(Json, default=list)
    # Of a message to one person, which is a part of their thread and is erased with them.
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    section_ids: Mapped[list[int] | None] = mapped_column(Json)  # A section lead's message reaches only these.
    user_id: Mapped[int | None]  # Who wrote it, and then who sent it.
    origin: Mapped[str] = mapped_column(default="")  # The address at which it was sent, for its links.
    status: Mapped[MessageStatus] = mapped_column(default=MessageStatus.DRAFT, index=True)
    job_id: Mapped[int | None]
    started_at: Mapped[datetime | None]
    sent_at: Mapped[datetime | None]
    reminded_at: Mapped[datetime | None]
    alerts_until: Mapped[datetime | None]  # An emergency stands on the scan pages until then.
    is_listed: Mapped[bool] = mapped_column(default=False)  # Everyone in its audience has a receipt.
    round: Mapped[int] = mapped_column(default=0)  # 1 is the message itself, and each reminder adds one.
    written_round: Mapped[int] = mapped_column(default=0)  # The last whose deliveries are all queued.

    @property
    def rank(self) -> Rank:
        return Rank.SINGLE if self.participant_id and self.urgency is Urgency.NORMAL else _RANKS[self.urgency]

    @property
    def is_news(self) -> bool:
        """Tells whether people can unsubscribe from it."""
        return not self.operational and self.urgency is Urgency.NORMAL

    @property
    def is_editable(self) -> bool:
        return self.status in (MessageStatus.DRAFT, MessageStatus.SCHEDULED)

    @property
    def is_withdrawn(self) -> bool:
        return self.status is MessageStatus.CANCELLED


class Receipt(FestivalRecord):
    """That a message is for someone, and what they have done with it."""

    __tablename__ = "message_receipts"
    __table_args__ = (
        UniqueConstraint("participant_id", "message_id"),
        Index(None, "message_id", "id"),
        Index("ix_message_receipts_contacts", "festival_id", **only_where("participant_id IS NULL")),
        NEVER_REUSE_IDS,
    )
    __audit__ = NotAudited.IS_A_LOG

    message_id: Mapped[int] = mapped_column(ForeignKey("messages.id", ondelete="CASCADE"))
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))
    # These are for a group's contact who is no participant.
    name: Mapped[str | None]
    email: Mapped[str | None]
    phone: Mapped[str | None]
    affiliation: Mapped[str | None]
    # The short link to this message alone, for an SMS, a contact and unsubscribing.
    token_hash: Mapped[bytes | None] = mapped_column(unique=True)
    sealed_token: Mapped[bytes | None]
    round: Mapped[int] = mapped_column(default=0)  # The last for which their deliveries were queued.
    read_at: Mapped[datetime | None]
    answer: Mapped[ReplyKind | None]  # The last button that they pressed, or `text` if they only wrote.
    answered_at: Mapped[datetime | None]


class Delivery(Model):
    """One try to reach someone by one channel. For a mail that was posted, the mail log has the status."""

    __tablename__ = "message_deliveries"
    __table_args__ = (
        UniqueConstraint("receipt_id", "channel", "round"),
        Index("ix_message_deliveries_waiting", "status", "channel", "rank", "id", **only_where("mail_id IS NULL")),
        Index("ix_message_deliveries_put_off", "retry_at", **only_where("retry_at IS NOT NULL")),
        NEVER_REUSE_IDS,
    )
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    receipt_id: Mapped[int] = mapped_column(ForeignKey("message_receipts.id", ondelete="CASCADE"))
    message_id: Mapped[int] = mapped_column(ForeignKey("messages.id", ondelete="CASCADE"), index=True)
    channel: Mapped[str]
    round: Mapped[int]
    rank: Mapped[int]
    status: Mapped[SendStatus]
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id", ondelete="CASCADE"), index=True)
    provider_id: Mapped[str | None]
    error: Mapped[str | None]
    queued_at: Mapped[datetime]
    retry_at: Mapped[datetime | None]


class Reply(FestivalRecord):
    __tablename__ = "message_replies"
    __table_args__ = (Index(None, "festival_id", "handled_at"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.IS_A_LOG

    receipt_id: Mapped[int] = mapped_column(ForeignKey("message_receipts.id", ondelete="CASCADE"), index=True)
    kind: Mapped[ReplyKind]
    text: Mapped[str | None]
    handled_at: Mapped[datetime | None]  # Set at once on one that needs nothing done.


class OptOut(FestivalRecord):
    """An address that gets no news by mail. It also holds for its participant at any later address."""

    __tablename__ = "mail_opt_outs"
    __table_args__ = (UniqueConstraint("festival_id", "email"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.IS_A_LOG

    email: Mapped[str]  # In lower case.
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
