"""The secret link to each person's pass page."""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.database import Model


class PassLink(Model):
    __tablename__ = "pass_links"

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    token_hash: Mapped[bytes] = mapped_column(unique=True)
    sealed_token: Mapped[bytes]
