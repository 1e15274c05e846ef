"""Credentials."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import only_where
from portal.core.i18n.translation import N_
from portal.engine.enums import CredentialStatus
from portal.festivals.records import FestivalRecord


class CredentialType(StrEnum):
    QR = "qr"
    BADGE = "badge"
    WRISTBAND = "wristband"
    NFC = "nfc"


class Credential(FestivalRecord):
    __tablename__ = "credentials"
    __table_args__ = (
        UniqueConstraint("code_hash", "festival_id"),
        Index(None, "former_code_hash", **only_where("former_code_hash IS NOT NULL")),
    )
    __audit__ = Audited(
        N_("Credential"),
        {
            "credential_type": N_("Type"),
            "code_hash": N_("Code"),
            "sealed_code": N_("Code"),
            "status_reason": N_("Reason"),
            "replaced_at": N_("Replaced"),
            "released_at": N_("Code given up"),
        },
        left_out={"ended_by_cancelling", "former_code_hash", "replaces_id"},
    )

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    credential_type: Mapped[CredentialType]
    code_hash: Mapped[bytes | None]  # None once the code is free for someone else, or erased.
    sealed_code: Mapped[bytes]
    status: Mapped[CredentialStatus] = mapped_column(default=CredentialStatus.ACTIVE)
    status_reason: Mapped[str | None]
    expires_at: Mapped[datetime | None]
    ended_by_cancelling: Mapped[bool] = mapped_column(server_default=false())  # Reinstating revives it.
    replaced_at: Mapped[datetime | None]
    replaces_id: Mapped[int | None] = mapped_column(ForeignKey("credentials.id"))
    # Which code it had, and until when. A scan that waits on a phone belongs to the holder of its own time.
    former_code_hash: Mapped[bytes | None]
    released_at: Mapped[datetime | None]
