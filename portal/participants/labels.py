"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.enums import GroupKind, ParticipantType
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.participants.models import ParticipantStatus

DECLARATIONS = [
    Labels(
        ParticipantType,
        {"crew": N_("Crew"), "travel_party": N_("Artist party"), "guest": N_("Guest"), "responder": N_("Applicant")},
    ),
    Labels(
        CrowdColour,
        {
            "red": N_("Red"),
            "orange": N_("Orange"),
            "gold": N_("Gold"),
            "olive": N_("Olive"),
            "green": N_("Green"),
            "teal": N_("Teal"),
            "blue": N_("Blue"),
            "navy": N_("Navy"),
            "violet": N_("Violet"),
            "purple": N_("Purple"),
            "pink": N_("Pink"),
            "brown": N_("Brown"),
            "grey": N_("Grey"),
            "black": N_("Black"),
        },
    ),
    Labels(
        CrowdIcon,
        {
            "users": N_("People"),
            "heart-handshake": N_("Helping hands"),
            "truck": N_("Lorry"),
            "camera": N_("Camera"),
            "star": N_("Star"),
            "microphone-2": N_("Microphone"),
            "music": N_("Music"),
            "tools": N_("Tools"),
            "shield": N_("Shield"),
            "first-aid-kit": N_("First aid"),
            "building-store": N_("Stall"),
            "tools-kitchen-2": N_("Cutlery"),
            "glass": N_("Glass"),
            "crown": N_("Crown"),
            "briefcase": N_("Briefcase"),
            "news": N_("Newspaper"),
            "ticket": N_("Ticket"),
            "baby-carriage": N_("Pram"),
            "car": N_("Car"),
            "flag": N_("Flag"),
        },
    ),
    Labels(ParticipantStatus, {"active": N_("Active"), "blocked": N_("Blocked")}),
    Labels(
        GroupKind,
        {
            "section": N_("Team"),
            "role": N_("Role"),
            "performance": N_("Act"),
            "company": N_("Company"),
            "guest_list": N_("Guest list"),
            "crowd_type": N_("Crowd type"),
            "tag": N_("Tag"),
            "form": N_("Form"),
        },
    ),
]
