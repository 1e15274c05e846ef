"""What zones add to the application."""

from portal.core.wiring import Tables
from portal.festivals.copying import Copier, CopyReference, CopyStep
from portal.festivals.records import OnDelete
from portal.participants import personal
from portal.participants.models import Participant
from portal.participants.personal import PersonalRows
from portal.zones import lifecycle, models, presence, zones
from portal.zones.models import CountedOut, Position, Zone


def copy_zones(copier: Copier) -> None:
    """Copies the zones."""
    copier.copy((zone for _depth, zone in zones.outline(copier.original)), zones.ZoneFields, zones.save)


DECLARATIONS = [
    Tables(models),
    OnDelete(Participant, presence.forget),
    OnDelete(Zone, presence.hand_people_to_the_parent),
    # Where someone is stays, since a zone's count includes them.
    PersonalRows(Position, personal.keep),
    PersonalRows(CountedOut, personal.keep),
    CopyStep(copy_zones),
    CopyReference("zone_id", Zone),
    CopyReference("zone_ids", Zone),
    CopyReference("parent_zone_id", Zone),
    *lifecycle.DECLARATIONS,
]
