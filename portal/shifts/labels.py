"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.shifts.models import AssignmentStatus

DECLARATIONS = [
    Labels(
        AssignmentStatus,
        {
            "pending_approval": N_("Waiting for approval"),
            "approved": N_("Approved"),
            "rejected": N_("Rejected"),
            "cancelled": N_("Cancelled"),
            "completed": N_("Completed"),
        },
    ),
]
