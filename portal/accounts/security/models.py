"""Sign-ins, mailed links, second factors and counted attempts."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model, Record


class Method(StrEnum):
    APP = "app"
    MAIL = "mail"


class Purpose(StrEnum):
    RESET = "reset"
    ADDRESS = "address"


class OfUser(Record):
    __abstract__ = True
    __table_args__ = NEVER_REUSE_IDS

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)


class Expiring(OfUser):
    """Opened by a random token, of which only the hash is kept."""

    __abstract__ = True

    token_hash: Mapped[bytes] = mapped_column(unique=True)
    expires_at: Mapped[datetime]


class SignIn(Expiring):
    __tablename__ = "sign_ins"
    __audit__ = NotAudited.LOGGED_AS_EVENTS


class MailedLink(Expiring):
    __tablename__ = "mailed_links"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    purpose: Mapped[Purpose]
    email: Mapped[str]  # Where it was sent.


class TrustedDevice(Expiring):
    __tablename__ = "trusted_devices"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    name: Mapped[str]
    client: Mapped[str]  # The IP address that it was last used from.
    last_used_at: Mapped[datetime]


class BackupCode(OfUser):
    __tablename__ = "backup_codes"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    code_hash: Mapped[bytes]


class OnePerUser(Model):
    __abstract__ = True

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), primary_key=True)


class SecondFactor(OnePerUser):
    __tablename__ = "second_factors"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    method: Mapped[Method]
    sealed_secret: Mapped[bytes | None]
    last_step: Mapped[int] = mapped_column(default=0)  # The half minute of the last code that was accepted.


class MailedCode(OnePerUser):
    __tablename__ = "mailed_codes"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    sealed_code: Mapped[bytes]  # A hash of six digits would hide nothing.
    expires_at: Mapped[datetime]


class UnprovedAddress(OnePerUser):
    """The account was made from an invitation. Those can be copied, so it may not be the addressee's."""

    __tablename__ = "unproved_addresses"
    __audit__ = NotAudited.LOGGED_AS_EVENTS


class FactorRequirement(Model):
    __tablename__ = "factor_requirements"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"), primary_key=True)


class AttemptCount(Model):
    __tablename__ = "attempt_counts"
    __audit__ = NotAudited.LOGGED_AS_EVENTS

    key: Mapped[str] = mapped_column(primary_key=True)
    used: Mapped[int]
    ends_at: Mapped[datetime] = mapped_column(index=True)
