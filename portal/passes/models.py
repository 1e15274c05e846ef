"""The secret link to each person's pass page."""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import Model
from portal.core.i18n.translation import N_
from portal.core.security.secret_links import SecretLink


class PassLink(SecretLink, Model):
    __tablename__ = "pass_links"
    __audit__ = Audited(N_("Personal link"), as_author=N_("%(name)s or their tour manager, on the personal page"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
