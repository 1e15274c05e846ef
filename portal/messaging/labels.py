"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.core.mail.models import MailStatus

DECLARATIONS = [
    Labels(
        MailStatus,
        {
            "kept": N_("Not sent"),
            "queued": N_("On its way"),
            "sent": N_("Sent"),
            "failed": N_("Failed"),
            "held": N_("Paused"),
            "cancelled": N_("Cancelled"),
        },
    ),
]
