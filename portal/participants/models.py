"""Participants, groups, and who is in which."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Model, only_where
from portal.core.i18n.translation import N_
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.records import FestivalRecord, SoftDeleted


class ParticipantStatus(StrEnum):
    ACTIVE = "active"
    BLOCKED = "blocked"


class Participant(SoftDeleted, FestivalRecord):
    __tablename__ = "participants"
    api_path = "participants"
    __table_args__ = (
        # Holds all that a search reads, in the order of the list, so a search never touches the table.
        Index("ix_participants_search", "festival_id", "deleted_at", "sort_name", "id", "search_text"),
        # In the order of the table, so that reading everyone is not a jump for each. Counts need no more than this.
        Index("ix_participants_listed", "festival_id", "deleted_at", "id", "participant_type", "status"),
        Index(
            "uq_participants_external_id",
            "festival_id",
            "external_id",
            unique=True,
            **only_where("deleted_at IS NULL AND external_id IS NOT NULL"),
        ),
    )
    __audit__ = Audited(
        N_("Person"),
        {
            "first_name": N_("First name"),
            "last_name": N_("Last name"),
            "participant_type": N_("Type"),
            "affiliation": N_("Affiliation"),
            "external_id": N_("Person's id"),
            "photo": N_("Photo"),
        },
        left_out={"uuid", "sort_name", "sort_surname", "search_text", "erased_at"},
        as_author=N_("%(name)s, as a volunteer"),
    )

    uuid: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    first_name: Mapped[str | None]
    last_name: Mapped[str | None]
    participant_type: Mapped[ParticipantType]
    status: Mapped[ParticipantStatus]
    email: Mapped[str | None]
    phone: Mapped[str | None]
    affiliation: Mapped[str | None]
    role: Mapped[str | None]
    external_id: Mapped[str | None]
    fields: Mapped[dict[str, Any]]
    photo: Mapped[str | None]  # The name of its file.
    sort_name: Mapped[str]
    sort_surname: Mapped[str] = mapped_column(server_default="")  # As `sort_name`, where no last name is known.
    search_text: Mapped[str]
    erased_at: Mapped[datetime | None]


class Group(FestivalRecord):
    __tablename__ = "groups"
    api_path = "groups"
    __table_args__ = (UniqueConstraint("festival_id", "kind", "name_key"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Group"), {"kind": N_("Type")}, left_out={"name_key"}, as_author=N_("Tour manager of %(name)s")
    )

    kind: Mapped[GroupKind]
    name: Mapped[str]
    name_key: Mapped[str]  # The name without its case: "BAR" in a list is the section "Bar".


class GroupMember(Model):
    __tablename__ = "group_members"
    __table_args__ = (Index("ix_group_members_group_id", "group_id", "participant_id"),)
    __audit__ = Audited(N_("Group membership"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"), primary_key=True)
