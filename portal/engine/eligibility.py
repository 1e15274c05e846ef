"""Who may apply through a form: eight conditions in order, where the first verdict stands."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum, auto
from typing import NamedTuple


class Visibility(StrEnum):
    PUBLIC = auto()
    PRIVATE = auto()
    MEMBERS = auto()


class Reason(StrEnum):
    BLOCKED = auto()
    EVENT_NOT_OPEN = auto()
    RSVP_DEADLINE_PASSED = auto()
    INVITATION_REQUIRED = auto()
    MEMBERSHIP_REQUIRED = auto()
    QUESTIONNAIRE_INCOMPLETE = auto()
    QUESTIONNAIRE_FAILED = auto()
    EVENT_FULL = auto()
    TICKETS_NOT_ON_SALE = auto()


class NextStep(StrEnum):
    COMPLETE_QUESTIONNAIRE = "COMPLETE_QUESTIONNAIRE"
    JOIN_WAITLIST = "JOIN_WAITLIST"
    REQUEST_INVITATION = "REQUEST_INVITATION"
    JOIN_ORGANIZATION = "JOIN_ORGANIZATION"


class Standing(StrEnum):
    """How far someone has come with one questionnaire."""

    NOT_TAKEN = auto()
    BEING_MARKED = auto()
    MAY_RETRY = auto()
    FAILED = auto()
    PASSED = auto()


class Verdict(NamedTuple):
    reason: Reason | None = None
    next_step: NextStep | None = None

    @property
    def eligible(self) -> bool:
        return self.reason is None


class Tier(NamedTuple):
    id: int
    opens_at: datetime | None = None
    closes_at: datetime | None = None
    has_room: bool = True

    def is_open(self, now: datetime) -> bool:
        return (self.opens_at is None or self.opens_at <= now) and (self.closes_at is None or now < self.closes_at)


@dataclass(frozen=True)
class Intake:
    """A form as it stands."""

    ends_at: datetime  # The festival's end.
    is_open: bool = True
    deadline: datetime | None = None
    visibility: Visibility = Visibility.PUBLIC
    has_room: bool = True
    has_waitlist: bool = False
    tiers: tuple[Tier, ...] = ()

    def tier_at(self, now: datetime) -> Tier | None:
        """Returns the first open tier with room, or else the first open one."""
        return min((tier for tier in self.tiers if tier.is_open(now)), key=lambda tier: not tier.has_room, default=None)

    def is_full(self, now: datetime) -> bool:
        tier = self.tier_at(now)
        return not self.has_room or (tier is not None and not tier.has_room)


@dataclass(frozen=True)
class Applicant:
    is_blocked: bool = False
    is_staff: bool = False
    is_invited: bool = False
    is_member: bool = False
    questionnaires: tuple[Standing, ...] = ()


Condition = Callable[[Intake, Applicant, datetime], Verdict | None]
ELIGIBLE = Verdict()


def privileged_access(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    return ELIGIBLE if applicant.is_staff else None


def event_status(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    return None if intake.is_open and now < intake.ends_at else Verdict(Reason.EVENT_NOT_OPEN)


def deadline(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    """Refuses an application after the deadline. The windows of tiers take the deadline's place."""
    if intake.deadline is None or now < intake.deadline or intake.tiers or applicant.is_invited:
        return None
    return Verdict(Reason.RSVP_DEADLINE_PASSED, NextStep.REQUEST_INVITATION)


def invitation(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    if intake.visibility is not Visibility.PRIVATE or applicant.is_invited:
        return None
    return Verdict(Reason.INVITATION_REQUIRED, NextStep.REQUEST_INVITATION)


def membership(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    if intake.visibility is not Visibility.MEMBERS or applicant.is_member or applicant.is_invited:
        return None
    return Verdict(Reason.MEMBERSHIP_REQUIRED, NextStep.JOIN_ORGANIZATION)


_QUESTIONNAIRE_VERDICTS = {  # The worst first.
    Standing.FAILED: Verdict(Reason.QUESTIONNAIRE_FAILED),
    Standing.MAY_RETRY: Verdict(Reason.QUESTIONNAIRE_FAILED, NextStep.COMPLETE_QUESTIONNAIRE),
    Standing.NOT_TAKEN: Verdict(Reason.QUESTIONNAIRE_INCOMPLETE, NextStep.COMPLETE_QUESTIONNAIRE),
    Standing.BEING_MARKED: Verdict(Reason.QUESTIONNAIRE_INCOMPLETE),
}


def questionnaires(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    verdicts = (
        verdict for standing, verdict in _QUESTIONNAIRE_VERDICTS.items() if standing in applicant.questionnaires
    )
    return next(verdicts, None)


def availability(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    if not intake.is_full(now) or applicant.is_invited:
        return None
    can_wait = intake.has_waitlist and tier_window(intake, applicant, now) is None
    return Verdict(Reason.EVENT_FULL, NextStep.JOIN_WAITLIST if can_wait else None)


def tier_window(intake: Intake, applicant: Applicant, now: datetime) -> Verdict | None:
    return Verdict(Reason.TICKETS_NOT_ON_SALE) if intake.tiers and intake.tier_at(now) is None else None


CONDITIONS: tuple[Condition, ...] = (
    privileged_access,
    event_status,
    deadline,
    invitation,
    membership,
    questionnaires,
    availability,
    tier_window,
)


def judge(intake: Intake, applicant: Applicant, now: datetime) -> Verdict:
    if applicant.is_blocked:
        return Verdict(Reason.BLOCKED)
    verdicts = (condition(intake, applicant, now) for condition in CONDITIONS)
    return next((verdict for verdict in verdicts if verdict is not None), ELIGIBLE)
