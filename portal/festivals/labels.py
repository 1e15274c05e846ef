"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.festivals.models import FestivalStatus
from portal.festivals.settings import PiiLevel

DECLARATIONS = [
    Labels(PiiLevel, {"full": N_("Whole name"), "masked": N_("Initials, like J. D***"), "none": N_("No name")}),
    Labels(
        FestivalStatus,
        {
            "draft": N_("Draft"),
            "published": N_("Published"),
            "registration_open": N_("Applications open"),
            "buildup": N_("Build-up"),
            "showday": N_("Show day"),
            "teardown": N_("Teardown"),
            "closed": N_("Closed"),
        },
    ),
]
