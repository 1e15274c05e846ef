"""Locations, time slots, shifts and assignments."""

import secrets
from datetime import datetime
from enum import StrEnum

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, only_where
from portal.core.i18n.translation import N_
from portal.engine.spans import Span
from portal.festivals.records import FestivalRecord, SoftDeleted


class AssignmentStatus(StrEnum):
    PENDING_APPROVAL = "pending_approval"
    APPROVED = "approved"
    REJECTED = "rejected"
    CANCELLED = "cancelled"
    COMPLETED = "completed"


WORKED = (AssignmentStatus.APPROVED, AssignmentStatus.COMPLETED)  # These count as shift hours.
HOLDS_A_PLACE = (AssignmentStatus.PENDING_APPROVAL, *WORKED)


def new_check_in_code() -> str:
    return f"{secrets.randbelow(10**6):06}"


class Location(FestivalRecord):
    __tablename__ = "locations"
    api_path = "locations"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Location"),
        {"lat": N_("Latitude"), "lng": N_("Longitude"), "radius_m": N_("Radius in metres"), "zone_id": N_("Zone")},
    )

    name: Mapped[str]
    lat: Mapped[float | None]
    lng: Mapped[float | None]
    radius_m: Mapped[int]
    zone_id: Mapped[int | None] = mapped_column(ForeignKey("zones.id"))


class TimeSlot(FestivalRecord):
    __tablename__ = "time_slots"
    api_path = "time-slots"
    __table_args__ = (Index(None, "festival_id"), CheckConstraint("starts_at < ends_at", name="times"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Time slot"), {"sub_event_id": N_("Sub-event")})

    name: Mapped[str]
    starts_at: Mapped[datetime]
    ends_at: Mapped[datetime]
    sub_event_id: Mapped[int | None] = mapped_column(ForeignKey("sub_events.id", ondelete="SET NULL"))


class Shift(SoftDeleted, FestivalRecord):
    """A deleted shift has nobody on it. Its row stays, as the attendance at it does."""

    __tablename__ = "shifts"
    api_path = "shifts"
    __table_args__ = (
        Index(None, "festival_id", "starts_at"),
        CheckConstraint("starts_at < ends_at", name="times"),
        CheckConstraint("slots_total >= 0", name="slots"),
        NEVER_REUSE_IDS,
    )
    __audit__ = Audited(
        N_("Shift"),
        {
            "location_id": N_("Location"),
            "time_slot_id": N_("Time slot"),
            "sub_event_id": N_("Sub-event"),
            "report_at": N_("Report at"),
            "slots_total": N_("Places"),
            "slots_open_for_claiming": N_("Places open for claiming"),
            "allow_overlap": N_("May overlap other shifts"),
            "instructions": N_("Instructions"),
            "coordinator_notes": N_("Notes for coordinators"),
            "check_in_code": N_("Check-in code"),
        },
        as_author=N_("Self check-in for “%(name)s”"),
    )

    title: Mapped[str]
    section_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    location_id: Mapped[int | None] = mapped_column(ForeignKey("locations.id"))
    time_slot_id: Mapped[int | None] = mapped_column(ForeignKey("time_slots.id", ondelete="SET NULL"))
    starts_at: Mapped[datetime]  # Also with a time slot, whose times are copied here.
    ends_at: Mapped[datetime]
    report_at: Mapped[datetime | None]
    slots_total: Mapped[int | None]
    slots_open_for_claiming: Mapped[int | None]
    allow_overlap: Mapped[bool]
    description: Mapped[str | None]
    instructions: Mapped[str | None]
    coordinator_notes: Mapped[str | None]
    check_in_code: Mapped[str] = mapped_column(default=new_check_in_code)
    sub_event_id: Mapped[int | None] = mapped_column(ForeignKey("sub_events.id", ondelete="SET NULL"))

    @property
    def span(self) -> Span:
        return Span(self.starts_at, self.ends_at)

    @property
    def due_at(self) -> datetime:
        return self.report_at or self.starts_at


class Assignment(FestivalRecord):
    __tablename__ = "shift_assignments"
    __table_args__ = (
        UniqueConstraint("shift_id", "participant_id"),
        Index(None, "shift_id", "status"),
        Index(None, "status", "festival_id", **only_where("status = 'pending_approval'")),
        Index(None, "participant_id", "status", "shift_id"),
        NEVER_REUSE_IDS,
    )
    __audit__ = Audited(N_("Place on a shift"), {"claimed": N_("Claimed by themselves")})

    shift_id: Mapped[int] = mapped_column(ForeignKey("shifts.id", ondelete="CASCADE"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"))
    status: Mapped[AssignmentStatus]
    claimed: Mapped[bool] = mapped_column(default=False)  # By the volunteer, and not given by an organiser.


class ShiftChange(FestivalRecord):
    """That someone's place on a shift has changed, and they have yet to be told. It holds what they last knew."""

    __tablename__ = "shift_changes"
    __table_args__ = (
        UniqueConstraint("participant_id", "shift_id"),
        Index(None, "shift_id"),
        Index(None, "festival_id"),
        NEVER_REUSE_IDS,
    )
    __audit__ = NotAudited.DERIVED

    shift_id: Mapped[int] = mapped_column(ForeignKey("shifts.id", ondelete="CASCADE"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"))
    status: Mapped[AssignmentStatus | None]  # None if they had no place.
    starts_at: Mapped[datetime]
    ends_at: Mapped[datetime]
    report_at: Mapped[datetime | None]
    location_id: Mapped[int | None]
    origin: Mapped[str]  # The address at which the change was made, for the message's links.
    tell_at: Mapped[datetime | None]  # None while it is held back.
