"""The words that people read for this feature's values."""

from portal.core.labels import Labels
from portal.core.mail.models import MailStatus
from portal.core.translation import N_

DECLARATIONS = [
    Labels(
        MailStatus, {"kept": N_("Not sent"), "queued": N_("On its way"), "sent": N_("Sent"), "failed": N_("Failed")}
    ),
]
