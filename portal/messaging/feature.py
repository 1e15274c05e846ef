"""What mail adds to the application."""

from portal.core.wiring import Tables
from portal.festivals.copying import CopyStep
from portal.messaging import branding, labels, models, twilio

DECLARATIONS = [
    Tables(models),
    CopyStep(branding.copy_look),
    twilio.SMS,
    twilio.WHATSAPP,
    *labels.DECLARATIONS,
]
