"""What mail adds to the application."""

from portal.core.wiring import Tables
from portal.messaging import labels, models

DECLARATIONS = [
    Tables(models),
    *labels.DECLARATIONS,
]
