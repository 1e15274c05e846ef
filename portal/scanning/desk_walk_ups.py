"""Adding someone who comes to the desk and is on no list."""

from datetime import datetime

from pydantic import Field

from portal.arrivals import arrivals
from portal.arrivals.arrivals import CheckInFields
from portal.core.fields import Id, Line, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.enums import ItemType, ParticipantType
from portal.entitlements import giving
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants import duplicates, participants
from portal.participants.fields import ChoosesType, ParticipantFields
from portal.participants.models import Participant


class WalkUpFields(ChoosesType):
    name: Name
    host: Line = Field(None, description="Whose guest they are. It becomes their affiliation.")
    entitlement_item_id: Id | None = Field(None, description="A pass.")
    today_only: bool = Field(
        True,
        description="The pass ends with the festival day, if today is one. Where it is sent as true, today also "
        "becomes their only day on site, which limits what rules give.",
    )
    participant_type: ParticipantType = ParticipantType.GUEST
    crowd_type_id: Id | None = None
    is_someone_else: bool = Field(False, description="Adds them although someone like them is on the list.")

    def person(self) -> ParticipantFields:
        return ParticipantFields(
            name=self.name,
            affiliation=self.host,
            participant_type=self.participant_type,
            crowd_type_id=self.crowd_type_id,
        )


def look_alikes(festival: Festival, fields: WalkUpFields) -> list[Participant]:
    """Finds the listed people whom a walk-up may be. The host says nothing about that."""
    return duplicates.likely_for(festival, ParticipantFields(name=fields.name).columns())


def add(festival: Festival, fields: WalkUpFields, now: datetime) -> Participant:
    """Adds a walk-up with their pass, and checks them in. One who resembles a blocked person gets neither."""
    item = fields.entitlement_item_id and Item.referenced(
        festival.id, fields.entitlement_item_id, "entitlement_item_id"
    )
    if item and item.item_type is not ItemType.ACCESS:
        raise invalid("entitlement_item_id", _("Choose a pass."))
    if not fields.is_someone_else and (alike := look_alikes(festival, fields)):
        raise conflict("likely_duplicate", _("%(name)s is on the list already.", name=alike[0].name))
    today = festival.calendar.day_of(now)
    only_day = today if fields.today_only and today in festival.calendar.days else None
    # A program that leaves `today_only` out has only ever meant the pass by it.
    limits_days = only_day and "today_only" in fields.model_fields_set and len(festival.calendar.days) > 1
    person = participants.save(festival, fields.person().model_copy(update={"days": [today] if limits_days else None}))
    if person.resembles_blocked_id or not person.is_admitted:
        return person
    if item:
        gift = giving.GiftFields(entitlement_item_id=item.id, valid_from=only_day, valid_to=only_day)
        giving.give(festival, person.id, gift)
    arrivals.check_in(festival, person, CheckInFields(), now)
    return person
