"""Sections' terms, waiting, swaps and absences; attendance and self check-in; volunteers' accounts."""

from datetime import datetime
from enum import StrEnum, auto

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model
from portal.core.i18n.translation import N_
from portal.core.security.secret_links import SecretLink
from portal.engine.self_check_in import Access, EligibleSet, Mode, Refusal, Scope
from portal.festivals.records import FestivalRecord


class Claiming(StrEnum):
    ALL_VOLUNTEERS = auto()
    OWN_PEOPLE = auto()
    CLOSED = auto()


class AbsenceReason(StrEnum):
    SICK = auto()
    PERSONAL = auto()
    OTHER = auto()


class SwapStatus(StrEnum):
    PENDING = auto()
    ACCEPTED = auto()  # By the colleague. A coordinator has yet to approve it.


class Method(StrEnum):
    SELF = auto()
    BADGE = auto()
    MANUAL = auto()


class SectionTerms(FestivalRecord):
    __tablename__ = "section_terms"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Terms for claiming shifts"), {"claiming": N_("Claiming"), "needs_approval": N_("Needs approval")}
    )

    section_id: Mapped[int] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"), unique=True)
    claiming: Mapped[Claiming]
    needs_approval: Mapped[bool]


class OnShift(FestivalRecord):
    """Something about one person and one shift."""

    __abstract__ = True

    shift_id: Mapped[int] = mapped_column(ForeignKey("shifts.id", ondelete="CASCADE"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)


class WaitlistEntry(OnShift):
    __tablename__ = "shift_waitlist"
    __table_args__ = (UniqueConstraint("shift_id", "participant_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Place on a waiting list"), {"held_until": N_("Held until")})

    held_until: Mapped[datetime | None]  # Set when they are offered a place.


class Absence(OnShift):
    __tablename__ = "shift_absences"
    __table_args__ = (Index(None, "shift_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Absence"), {"reason": N_("Reason"), "note": N_("Notes")})

    reason: Mapped[AbsenceReason]
    note: Mapped[str | None]


class Swap(OnShift):
    """Its participant asks a colleague to take the shift. It is deleted once it is done or turned down."""

    __tablename__ = "shift_swaps"
    __table_args__ = (UniqueConstraint("shift_id", "participant_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Shift swap"),
        {"colleague_id": N_("Colleague"), "return_shift_id": N_("Shift in return")},
        left_out={"asked"},
    )

    asked: Mapped[str]  # The address or number as typed, or the name of a colleague who asked first.
    colleague_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    return_shift_id: Mapped[int | None] = mapped_column(ForeignKey("shifts.id", ondelete="CASCADE"))
    message: Mapped[str | None]
    status: Mapped[SwapStatus]


class Attendance(OnShift):
    __tablename__ = "shift_attendance"
    __table_args__ = (UniqueConstraint("shift_id", "participant_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Attendance"),
        {
            "method": N_("Method"),
            "checked_in_at": N_("Checked in"),
            "checked_out_at": N_("Checked out"),
            "returned_at": N_("Checked in again"),
            "minutes_worked": N_("Minutes worked"),
            "distance_m": N_("Distance in metres"),
        },
        left_out={"left_at", "minutes_before"},
    )

    method: Mapped[Method]
    checked_in_at: Mapped[datetime]
    checked_out_at: Mapped[datetime | None]
    minutes_worked: Mapped[int | None]
    distance_m: Mapped[int | None]
    # Of someone who checked out and came back: their last break, and what they had worked until it.
    left_at: Mapped[datetime | None]
    returned_at: Mapped[datetime | None]
    minutes_before: Mapped[int | None]


class CheckInAttempt(OnShift):
    """By someone who was recognised. Their position is never stored."""

    __tablename__ = "self_check_in_attempts"
    __table_args__ = (Index(None, "shift_id"), NEVER_REUSE_IDS)
    __audit__ = NotAudited.IS_A_LOG

    reason: Mapped[Refusal | None]
    distance_m: Mapped[int | None]


class Scoped(FestivalRecord):
    __abstract__ = True

    scope_type: Mapped[Scope]
    scope_id: Mapped[int]  # The festival's own id, if that is the scope.


class CheckInPolicy(Scoped):
    __tablename__ = "self_check_in_policies"
    api_path = "self-check-in-policies"
    __table_args__ = (UniqueConstraint("festival_id", "scope_type", "scope_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Self check-in policy"),
        {
            "mode": N_("Mode"),
            "eligible_set": N_("Who may check in"),
            "require_event_code": N_("Needs the shift's code"),
            "require_linked_user": N_("Needs an account"),
            "scope_type": N_("Applies to"),
            "scope_id": N_("Applies to"),
        },
    )

    mode: Mapped[Mode]
    eligible_set: Mapped[EligibleSet]
    require_event_code: Mapped[bool]
    require_linked_user: Mapped[bool]


class CheckInOverride(Scoped):
    __tablename__ = "self_check_in_overrides"
    api_path = "self-check-in-overrides"
    __table_args__ = (UniqueConstraint("participant_id", "scope_type", "scope_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Self check-in exception"),
        {"access": N_("Access"), "reason": N_("Reason"), "scope_type": N_("Applies to"), "scope_id": N_("Applies to")},
    )

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"))
    access: Mapped[Access]
    reason: Mapped[str | None]


class AccountLink(Model):
    __tablename__ = "account_links"
    __audit__ = Audited(N_("Volunteer's account"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)


class AccountInvitation(SecretLink, FestivalRecord):
    __tablename__ = "account_invitations"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = Audited(N_("Invitation to an account"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), unique=True)
    email: Mapped[str]
    expires_at: Mapped[datetime]
