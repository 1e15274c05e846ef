"""What zones add to the application."""

from portal.core.wiring import Tables
from portal.festivals.records import OnDelete
from portal.participants import personal
from portal.participants.models import Participant
from portal.participants.personal import PersonalRows
from portal.zones import models, presence
from portal.zones.models import CountedOut, Position, Zone

DECLARATIONS = [
    Tables(models),
    OnDelete(Participant, presence.forget),
    OnDelete(Zone, presence.hand_people_to_the_parent),
    # Where someone is stays, since a zone's count includes them.
    PersonalRows(Position, personal.keep),
    PersonalRows(CountedOut, personal.keep),
]
