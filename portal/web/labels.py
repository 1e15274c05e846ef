"""The words that pages show for the domain's values."""

from enum import StrEnum

from portal.core.translation import N_, translate
from portal.credentials.models import CredentialType
from portal.engine import words
from portal.festivals.settings import PiiLevel
from portal.imports.people.vocabulary import Target
from portal.participants.models import ParticipantStatus

_GROUPS = {
    "section": N_("Section"),
    "role": N_("Role"),
    "performance": N_("Performance"),
    "company": N_("Company"),
    "guest_list": N_("Guest list"),
    "crowd_type": N_("Crowd type"),
    "tag": N_("Tag"),
}

LABELS: dict[type[StrEnum], dict[str, str]] = {
    words.ParticipantType: {
        "crew": N_("Crew"),
        "travel_party": N_("Travel party"),
        "guest": N_("Guest"),
        "responder": N_("Applicant"),
    },
    ParticipantStatus: {"active": N_("Active"), "blocked": N_("Blocked")},
    words.GroupKind: _GROUPS | {"form": N_("Form")},
    words.ItemType: {
        "access": N_("Pass"),
        "consumable": N_("Consumable"),
        "returnable": N_("Returnable"),
        "one_time": N_("One-time"),
    },
    words.Stacking: {
        "stack": N_("Add to what other rules give"),
        "highest": N_("Count only the highest"),
        "replace": N_("Replace what earlier rules give"),
    },
    words.EntitlementStatus: {
        "assigned": N_("Assigned"),
        "active": N_("Active"),
        "collected": N_("Collected"),
        "depleted": N_("Used up"),
        "partial_return": N_("Partly returned"),
        "returned": N_("Returned"),
        "overdue": N_("Overdue"),
        "expired": N_("Expired"),
        "revoked": N_("Revoked"),
    },
    CredentialType: {
        "qr": N_("QR code"),
        "badge": N_("Badge or ticket"),
        "wristband": N_("Wristband"),
        "nfc": N_("NFC"),
    },
    words.CredentialStatus: {
        "active": N_("Active"),
        "suspended": N_("Suspended"),
        "revoked": N_("Revoked"),
        "lost": N_("Lost"),
    },
    words.CheckpointType: {"gate": N_("Gate"), "dispenser": N_("Dispenser"), "scanner": N_("Scanner")},
    words.Direction: {"in": N_("In only"), "out": N_("Out only"), "both": N_("In and out")},
    words.Reentry: {
        "free": N_("Any time"),
        "after_exit": N_("Only after scanning out"),
        "once": N_("Never: one entry"),
    },
    words.Action: {
        "auto": N_("Automatic"),
        "access_in": N_("In"),
        "access_out": N_("Out"),
        "dispense": N_("Give"),
        "return": N_("Return"),
        "verify": N_("Check"),
    },
    words.Result: {"granted": N_("Granted"), "denied": N_("Refused"), "available": N_("Available")},
    PiiLevel: {"full": N_("Whole name"), "masked": N_("Initials, like J. D***"), "none": N_("No name")},
    Target: {
        "name": N_("Name"),
        "first_name": N_("First name"),
        "middle_name": N_("Middle name"),
        "last_name": N_("Last name"),
        "email": N_("Email"),
        "phone": N_("Phone"),
        "participant_type": N_("Type"),
        "affiliation": N_("Affiliation"),
        **_GROUPS,
        "identifier": N_("Code to scan"),
        "external_id": N_("Person's id"),
        "own_id": N_("Id from an export"),
        "status": N_("Order status"),
        "cancelled": N_("Cancelled (yes or no)"),
        "field": N_("Keep as extra field"),
        "ignore": N_("Leave out"),
    },
}


def describe(vocabulary: type[StrEnum], **texts: str) -> None:
    """For a vocabulary that only one part of the pages shows: its module gives the words, marked with `N_`."""
    LABELS[vocabulary] = texts


def label(word: StrEnum) -> str:
    return translate(LABELS[type(word)][word])


def choices(vocabulary: str) -> list[tuple[str, str]]:
    """For a select, by the name of the enum."""
    [texts] = [texts for each, texts in LABELS.items() if each.__name__ == vocabulary]
    return [(value, translate(text)) for value, text in texts.items()]
