"""What check-ins add to the application."""

from portal.arrivals import arrivals, models
from portal.arrivals.models import Arrival
from portal.core.wiring import Tables
from portal.participants import personal
from portal.participants.lifecycle import OnMerge
from portal.participants.personal import PersonalRows

DECLARATIONS = [
    Tables(models),
    PersonalRows(Arrival, personal.keep),
    OnMerge((Arrival,), arrivals.keep_the_first),
]
