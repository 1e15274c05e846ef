"""The words that people read for this feature's values."""

from portal.allocations.models import LinkAction
from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_

DECLARATIONS = [
    Labels(
        LinkAction,
        {
            "added": N_("Added"),
            "proposed": N_("Put forward"),
            "edited": N_("Edited"),
            "photo": N_("New photo"),
            "removed": N_("Removed"),
            "swapped": N_("Swapped out"),
            "gave": N_("Given"),
            "took_back": N_("Taken back"),
            "mailed": N_("Pass sent"),
        },
    ),
]
