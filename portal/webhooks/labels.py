"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.webhooks.models import DeliveryStatus

DECLARATIONS = [
    Labels(DeliveryStatus, {"pending": N_("Waiting"), "delivered": N_("Delivered"), "failed": N_("Failed")}),
]
