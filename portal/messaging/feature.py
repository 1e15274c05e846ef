"""What mail adds to the application."""

from portal.core.wiring import Tables
from portal.messaging import models

DECLARATIONS = [
    Tables(models),
]
