"""Credentials."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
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
    __table_args__ = (UniqueConstraint("code_hash", "festival_id"),)
    __audit__ = Audited(
        N_("Credential"),
        {
            "credential_type": N_("Type"),
            "code_hash": N_("Code"),
            "sealed_code": N_("Code"),
            "status_reason": N_("Reason"),
        },
    )

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    credential_type: Mapped[CredentialType]
    code_hash: Mapped[bytes | None]  # None once a deleted participant's code has gone to someone else.
    sealed_code: Mapped[bytes]
    status: Mapped[CredentialStatus] = mapped_column(default=CredentialStatus.ACTIVE)
    status_reason: Mapped[str | None]
    expires_at: Mapped[datetime | None]
