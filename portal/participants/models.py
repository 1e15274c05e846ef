"""Participants, groups, and who is in which."""

from datetime import date, datetime
from enum import StrEnum
from typing import Any, Self

from sqlalchemy import ForeignKey, Index, Select, UniqueConstraint, false, select, text
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model, only_where
from portal.core.i18n.translation import N_
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.day_lists import DayListColumn
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.participants.crowd_looks import CrowdColour, CrowdIcon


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
        # Each holds a few people only, so that finding them never reads the list.
        Index("ix_participants_merged", "merged_into_id", **only_where("merged_into_id IS NOT NULL")),
        Index("ix_participants_days", "festival_id", "days", **only_where("days IS NOT NULL")),
        Index("ix_participants_blocked", "festival_id", **only_where("status = 'blocked'")),
        Index("ix_participants_cancelled", "festival_id", **only_where("cancelled_at IS NOT NULL")),
        Index(
            "ix_participants_supervisors",
            "festival_id",
            sqlite_where=text("is_supervisor = 1"),
            postgresql_where=text("is_supervisor"),
        ),
        Index("ix_participants_flagged", "resembles_blocked_id", **only_where("resembles_blocked_id IS NOT NULL")),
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
            "date_of_birth": N_("Date of birth"),
            "days": N_("Days on site"),
            "is_supervisor": N_("Supervisor"),
            "cancelled_at": N_("Cancelled"),
            "cancel_reason": N_("Reason for cancelling"),
            "merged_into_id": N_("Merged into"),
            "block_reason": N_("Reason for the block"),
            "blocked_until": N_("Blocked until"),
            "block_instruction": N_("Line for gate staff"),
            "resembles_blocked_id": N_("Resembles a blocked person"),
        },
        left_out={
            "uuid",
            "crowd_type_id",
            "cancelled_by_list",
            "sort_name",
            "sort_surname",
            "search_text",
            "erased_at",
        },
        as_author=N_("%(name)s, on their own page"),
    )

    uuid: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    first_name: Mapped[str | None]
    last_name: Mapped[str | None]
    participant_type: Mapped[ParticipantType]
    # Of the crowd types that they are in, the one that they are shown as. `members.py` keeps it true.
    crowd_type_id: Mapped[int | None]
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
    date_of_birth: Mapped[date | None]
    notes: Mapped[str | None]  # For organisers only.
    days: Mapped[list[date] | None] = mapped_column(DayListColumn)  # Their own. Without any, they follow their groups.
    is_supervisor: Mapped[bool] = mapped_column(default=False, server_default=false())
    cancelled_at: Mapped[datetime | None]
    cancel_reason: Mapped[str | None]
    cancelled_by_list: Mapped[bool] = mapped_column(default=False, server_default=false())  # Then a list can undo it.
    # Someone who was merged away is deleted too. This is the last survivor, however many merges followed.
    merged_into_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))
    block_reason: Mapped[str | None]  # For organisers only.
    blocked_until: Mapped[datetime | None]
    block_instruction: Mapped[str | None]  # What gate staff are shown.
    # The blocked person whose name or contact they share, until an organiser has looked at it.
    resembles_blocked_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))

    @classmethod
    def expected(cls, festival_id: int) -> Select[Self]:
        """Selects those who are to come: on the list, and not cancelled."""
        return cls.of(festival_id).where(cls.cancelled_at.is_(None))

    @property
    def cancelled(self) -> bool:
        return self.cancelled_at is not None

    @property
    def is_admitted(self) -> bool:
        """Tells whether they are neither deleted, cancelled nor blocked."""
        return self.deleted_at is None and not self.cancelled and self.status is ParticipantStatus.ACTIVE


EXPECTED = Participant.deleted_at.is_(None) & Participant.cancelled_at.is_(None)


def cancelled_ids(festival_id: int) -> Select[int]:
    """Selects the ids of a festival's cancelled people, from a small index, for leaving them out of a count."""
    people = Participant.table().alias("cancelled").c
    return select(people.id).where(people.festival_id == festival_id, people.cancelled_at.is_not(None))


class FormerName(Model):
    """A name that someone had until it was corrected, by which an old list still finds them."""

    __tablename__ = "former_names"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    by_list: Mapped[bool] = mapped_column(default=False, server_default=false())  # Then a list can bring it back.
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"), index=True)


class DismissedDuplicate(Model):
    """A likely duplicate that an organiser dismissed."""

    __tablename__ = "dismissed_duplicates"
    __audit__ = Audited(N_("Not a duplicate"), {"other_id": N_("Other person")})

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    other_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)


class Group(FestivalRecord):
    __tablename__ = "groups"
    api_path = "groups"
    __table_args__ = (UniqueConstraint("festival_id", "kind", "name_key"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Group"),
        {
            "link_crowd_type_id": N_("Crowd type for its link"),
            "base_type": N_("Base type"),
            "colour": N_("Colour"),
            "icon": N_("Icon"),
            "kind": N_("Type"),
            "days": N_("Days on site"),
        },
        left_out={"name_key"},
        as_author=N_("Tour manager of %(name)s"),
    )

    kind: Mapped[GroupKind]
    name: Mapped[str]
    # These three are for a crowd type only.
    base_type: Mapped[ParticipantType | None]
    colour: Mapped[CrowdColour | None]
    icon: Mapped[CrowdIcon | None]
    # What those become who are added through its link.
    link_crowd_type_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id", ondelete="SET NULL"))
    name_key: Mapped[str]  # The name without its case: "BAR" in a list is the section "Bar".
    days: Mapped[list[date] | None] = mapped_column(DayListColumn)  # As set. `days.on_site` reads what counts.


class GroupMember(Model):
    __tablename__ = "group_members"
    __table_args__ = (Index("ix_group_members_group_id", "group_id", "participant_id"),)
    __audit__ = Audited(N_("Group membership"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"), primary_key=True)
