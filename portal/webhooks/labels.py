"""The words that people read for this feature's values."""

from portal.core.labels import Labels
from portal.core.translation import N_
from portal.webhooks.models import DeliveryStatus

DECLARATIONS = [
    Labels(DeliveryStatus, {"pending": N_("Waiting"), "delivered": N_("Delivered"), "failed": N_("Failed")}),
]
