"""The closed vocabularies of the domain. Their values are stored, and are part of the API."""

from enum import StrEnum


class ParticipantType(StrEnum):
    CREW = "crew"
    RESPONDER = "responder"
    TRAVEL_PARTY = "travel_party"
    GUEST = "guest"


class GroupKind(StrEnum):
    SECTION = "section"
    ROLE = "role"
    FORM = "form"
    PERFORMANCE = "performance"
    COMPANY = "company"
    GUEST_LIST = "guest_list"
    CROWD_TYPE = "crowd_type"
    TAG = "tag"


class ItemType(StrEnum):
    ACCESS = "access"
    CONSUMABLE = "consumable"
    RETURNABLE = "returnable"
    ONE_TIME = "one_time"


class CriterionType(StrEnum):
    ALL_CREW = "all_crew"
    ALL_RESPONDERS = "all_responders"
    ALL_FESTIVAL_MEMBERS = "all_festival_members"
    ALL_TRAVEL_PARTY = "all_travel_party"
    ALL_GUESTS = "all_guests"
    ALL_PARTICIPANTS = "all_participants"
    FESTIVAL_SECTION = "festival_section"
    ROLE = "role"
    PUBLIC_FORM = "public_form"
    GROUP = "group"
    SHIFT_HOURS = "shift_hours"
    FIELD = "field"


class Stacking(StrEnum):
    STACK = "stack"
    REPLACE = "replace"
    HIGHEST = "highest"


class EntitlementStatus(StrEnum):
    ASSIGNED = "assigned"
    ACTIVE = "active"
    COLLECTED = "collected"
    DEPLETED = "depleted"
    PARTIAL_RETURN = "partial_return"
    RETURNED = "returned"
    OVERDUE = "overdue"
    EXPIRED = "expired"
    REVOKED = "revoked"


class CredentialStatus(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    REVOKED = "revoked"
    LOST = "lost"


class CheckpointType(StrEnum):
    GATE = "gate"
    DISPENSER = "dispenser"
    SCANNER = "scanner"


class Direction(StrEnum):
    IN = "in"
    OUT = "out"
    BOTH = "both"


class Reentry(StrEnum):
    FREE = "free"
    AFTER_EXIT = "after_exit"
    ONCE = "once"


class Action(StrEnum):
    """What a scan asks for. All but `auto` are also a logged scan's type."""

    AUTO = "auto"
    ACCESS_IN = "access_in"
    ACCESS_OUT = "access_out"
    DISPENSE = "dispense"
    RETURN = "return"
    VERIFY = "verify"


class Result(StrEnum):
    GRANTED = "granted"
    DENIED = "denied"
    AVAILABLE = "available"


class Colour(StrEnum):
    GREEN = "green"
    YELLOW = "yellow"
    RED = "red"
    BLUE = "blue"


class Reason(StrEnum):
    """Why a scan is refused, in the order of the checks."""

    SCANNING_DISABLED = "scanning_disabled"
    UNKNOWN_CREDENTIAL = "unknown_credential"
    NOT_IN_EVENT = "not_in_event"
    CREDENTIAL_SUSPENDED = "credential_suspended"
    CREDENTIAL_REVOKED = "credential_revoked"
    CREDENTIAL_LOST = "credential_lost"
    CREDENTIAL_EXPIRED = "credential_expired"
    PARTICIPANT_BLOCKED = "participant_blocked"
    NOT_ENTITLED = "not_entitled"
    ENTITLEMENT_REVOKED = "entitlement_revoked"
    OUTSIDE_DATES = "outside_dates"
    OUTSIDE_HOURS = "outside_hours"
    REQUIREMENT_MISSING = "requirement_missing"
    ALREADY_USED = "already_used"
    ALREADY_INSIDE = "already_inside"
    ZONE_FULL = "zone_full"
    LIMIT_REACHED = "limit_reached"
    ALREADY_COLLECTED = "already_collected"
    OUT_OF_STOCK = "out_of_stock"
    NOTHING_TO_RETURN = "nothing_to_return"
    UNKNOWN_UNIT = "unknown_unit"
    UNIT_OUT = "unit_out"
    UNIT_NOT_THEIRS = "unit_not_theirs"
