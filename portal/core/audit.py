"""Who did what, when, and by which door."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core import clock
from portal.core.database import Model, db


class Door(StrEnum):
    PAGE = "page"
    API = "api"


class AuditEntry(Model):
    __tablename__ = "audit_entries"
    __table_args__ = (Index(None, "organisation_id", "at"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"))
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    door: Mapped[Door]
    action: Mapped[str]
    details: Mapped[dict[str, Any]]  # Never a code or a secret.
    at: Mapped[datetime] = mapped_column(default=clock.now)


def record(
    action: str, details: dict[str, Any], door: Door, organisation_id: int, festival_id: int | None, user_id: int | None
) -> None:
    """It is written with the unit of work, so only what happened is recorded."""
    who = {"organisation_id": organisation_id, "festival_id": festival_id, "user_id": user_id}
    db.session.add(AuditEntry(action=action, details=details, door=door, **who))
