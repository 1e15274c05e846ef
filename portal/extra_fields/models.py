"""The definitions of extra fields. The values are in each participant's `fields`, under the label."""

from enum import StrEnum, auto

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Json
from portal.core.i18n.translation import N_
from portal.festivals.setup import Setup


class ValueType(StrEnum):
    TEXT = auto()
    CHOICE = auto()
    DATE = auto()
    NUMBER = auto()
    BOOLEAN = auto()


class ExtraField(Setup):
    __tablename__ = "participant_fields"
    api_path = "participant-fields"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Extra field"),
        {
            "label": N_("Name"),
            "field_type": N_("Type"),
            "options": N_("Options"),
            "multiple": N_("Several can be chosen"),
            "private": N_("Private to organisers"),
            "show_at_desk": N_("Shown at the desk"),
            "ask_on_links": N_("Asked for on links"),
            "show_at_checkpoint_ids": N_("Shown at checkpoints"),
        },
        left_out={"former_labels", "spellings"},
    )

    label: Mapped[str]
    field_type: Mapped[ValueType]
    options: Mapped[list[str]] = mapped_column(Json)
    multiple: Mapped[bool]
    private: Mapped[bool]
    show_at_desk: Mapped[bool]
    ask_on_links: Mapped[bool]
    show_at_checkpoint_ids: Mapped[list[int]] = mapped_column(Json)
    # By these, last month's spreadsheet or an old program still reaches the field and its options.
    former_labels: Mapped[list[str]] = mapped_column(Json)
    spellings: Mapped[dict[str, str]] = mapped_column(Json)  # The option that each stands for, by its folded case.
