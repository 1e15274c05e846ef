"""What running an installation adds to the application."""

from portal.core.events import happened
from portal.core.wiring import Listener, Tables
from portal.operations import installation
from portal.operations.monitoring import counters

DECLARATIONS = [
    Tables(installation),
    Listener(happened, counters.count_scans),
]
