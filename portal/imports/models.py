"""Uploaded lists, and remembered column mappings."""

from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import Model
from portal.festivals.records import FestivalRecord


class Upload(FestivalRecord):
    __tablename__ = "uploads"
    __audit__ = NotAudited.MACHINERY

    file: Mapped[str]
    file_name: Mapped[str]


class SavedMapping(Model):
    __tablename__ = "import_mappings"
    __audit__ = NotAudited.MACHINERY

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    headers: Mapped[bytes] = mapped_column(primary_key=True)  # A hash of the set of headers.
    targets: Mapped[dict[str, Any]]
