"""How an organisation's mail looks and reads."""

from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import Record
from portal.core.i18n.translation import N_


class Branding(Record):
    __tablename__ = "mail_brandings"
    __audit__ = Audited(
        N_("Look of mail"),
        {
            "logo": N_("Logo"),
            "colour": N_("Colour"),
            "reply_to": N_("Replies go to"),
            "pass_subject": N_("Subject of a pass's mail"),
            "pass_text": N_("Text of a pass's mail"),
            "link_subject": N_("Subject of a link's mail"),
            "link_text": N_("Text of a link's mail"),
        },
        of_the_organisation=True,
    )

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"), unique=True)
    entered: Mapped[dict[str, Any]]
    logo: Mapped[str | None]
