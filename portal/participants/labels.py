"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.enums import GroupKind, ParticipantType
from portal.participants.models import ParticipantStatus

DECLARATIONS = [
    Labels(
        ParticipantType,
        {"crew": N_("Crew"), "travel_party": N_("Travel party"), "guest": N_("Guest"), "responder": N_("Applicant")},
    ),
    Labels(ParticipantStatus, {"active": N_("Active"), "blocked": N_("Blocked")}),
    Labels(
        GroupKind,
        {
            "section": N_("Section"),
            "role": N_("Role"),
            "performance": N_("Performance"),
            "company": N_("Company"),
            "guest_list": N_("Guest list"),
            "crowd_type": N_("Crowd type"),
            "tag": N_("Tag"),
            "form": N_("Form"),
        },
    ),
]
