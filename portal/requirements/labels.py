"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.requirements.models import CompletionStatus, RequirementKind
from portal.requirements.progress import Progress

DECLARATIONS = [
    Labels(
        RequirementKind,
        {"briefing": N_("Required reading"), "document": N_("Document"), "tick": N_("Organiser's tick")},
    ),
    Labels(
        CompletionStatus,
        {
            "waiting": N_("Being checked"),
            "accepted": N_("Accepted"),
            "rejected": N_("Not accepted"),
            "withdrawn": N_("Withdrawn"),
        },
    ),
    Labels(
        Progress,
        {
            "outstanding": N_("Outstanding"),
            "asked_again": N_("Asked again"),
            "rejected": N_("Not accepted"),
            "expired": N_("Expired"),
            "expiring": N_("Expires too soon"),
            "waiting": N_("Being checked"),
            "met": N_("Completed"),
        },
    ),
]
