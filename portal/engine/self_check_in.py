"""Whether someone may check themselves in to a shift."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum, auto
from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

OPENS_BEFORE, CLOSES_AFTER = timedelta(minutes=15), timedelta(minutes=30)
_EARTH_RADIUS_M = 6_371_009


class Scope(StrEnum):
    """The most specific first."""

    SHIFT = auto()
    SECTION = auto()
    FESTIVAL = auto()


class Mode(StrEnum):
    DISABLED = auto()
    PUBLIC_WITH_CODE = auto()
    AUTHENTICATED = auto()


class EligibleSet(StrEnum):
    ALL_MEMBERS = auto()
    EXPLICIT_ALLOWLIST = auto()
    EXPLICIT_DENYLIST = auto()


class Access(StrEnum):
    ALLOW = auto()
    DENY = auto()


class Refusal(StrEnum):
    CHECK_IN_DISABLED = auto()
    SIGN_IN_REQUIRED = auto()
    NOT_RECOGNISED = auto()
    NOT_ELIGIBLE = auto()
    OUTSIDE_WINDOW = auto()
    OUTSIDE_GEOFENCE = auto()


class Policy(NamedTuple):
    mode: Mode = Mode.DISABLED
    eligible_set: EligibleSet = EligibleSet.ALL_MEMBERS
    require_event_code: bool = True
    require_linked_user: bool = False


class Position(NamedTuple):
    lat: float
    lng: float


class Window(NamedTuple):
    opens_at: datetime
    closes_at: datetime

    @classmethod
    def around(cls, due_at: datetime, ends_at: datetime) -> "Window":
        return cls(due_at - OPENS_BEFORE, ends_at + CLOSES_AFTER)

    def holds(self, instant: datetime) -> bool:
        return self.opens_at <= instant <= self.closes_at


@dataclass(frozen=True)
class Volunteer:
    is_assigned: bool = True
    is_blocked: bool = False
    has_account: bool = False
    overrides: frozenset[Access] = frozenset()  # From all three levels.


@dataclass(frozen=True)
class Attempt:
    volunteer: Volunteer | None
    signed_in: bool
    code_matches: bool
    distance_m: float | None  # None if the phone or the shift has no position.


def policy_in_force(policies: Mapping[Scope, Policy]) -> Policy:
    return next((policies[scope] for scope in Scope if scope in policies), Policy())


def refusal_of(attempt: Attempt, policy: Policy, window: Window, radius_m: int, now: datetime) -> Refusal | None:
    if policy.mode is Mode.DISABLED:
        return Refusal.CHECK_IN_DISABLED
    if policy.mode is Mode.AUTHENTICATED and not attempt.signed_in:
        return Refusal.SIGN_IN_REQUIRED
    if attempt.volunteer is None or not (attempt.signed_in or attempt.code_matches or not policy.require_event_code):
        return Refusal.NOT_RECOGNISED
    if not is_eligible(attempt.volunteer, policy):
        return Refusal.NOT_ELIGIBLE
    if not window.holds(now):
        return Refusal.OUTSIDE_WINDOW
    if attempt.distance_m is None or attempt.distance_m > radius_m:
        return Refusal.OUTSIDE_GEOFENCE
    return None


def is_eligible(volunteer: Volunteer, policy: Policy) -> bool:
    if volunteer.is_blocked or Access.DENY in volunteer.overrides:
        return False
    if policy.require_linked_user and not volunteer.has_account:
        return False
    if Access.ALLOW in volunteer.overrides:
        return True
    return volunteer.is_assigned and policy.eligible_set is not EligibleSet.EXPLICIT_ALLOWLIST


def metres_between(here: Position, there: Position) -> float:
    """Measures a distance along a sphere, which is at most half a per cent off."""
    north, east = radians(there.lat - here.lat), radians(there.lng - here.lng)
    chord = sin(north / 2) ** 2 + cos(radians(here.lat)) * cos(radians(there.lat)) * sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_M * asin(min(1, sqrt(chord)))
