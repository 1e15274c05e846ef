"""How an organisation's mail looks and reads."""

from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.database import Record


class Branding(Record):
    __tablename__ = "mail_brandings"

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"), unique=True)
    entered: Mapped[dict[str, Any]]
    logo: Mapped[str | None]
