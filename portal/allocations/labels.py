"""The words that people read for this feature's values."""

from portal.allocations.models import Deed
from portal.core.labels import Labels
from portal.core.translation import N_

DECLARATIONS = [
    Labels(
        Deed,
        {
            "added": N_("Added"),
            "proposed": N_("Put forward"),
            "edited": N_("Edited"),
            "photo": N_("New photo"),
            "removed": N_("Removed"),
            "gave": N_("Given"),
            "took_back": N_("Taken back"),
            "mailed": N_("Pass sent"),
        },
    ),
]
