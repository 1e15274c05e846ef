"""Creating, changing and deleting the places where shifts are worked."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import update

from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Fields, Id, Name, Quantity
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.shifts.models import Location, Shift
from portal.zones.models import Zone


class LocationFields(Fields):
    name: Name
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lng: Annotated[float, Field(ge=-180, le=180)] | None = None
    radius_m: Quantity = 150
    zone_id: Id | None = Field(None, description="The zone that it lies in. The outlook checks passes against it.")


def save(festival: Festival, fields: LocationFields, existing: Location | None = None) -> Location:
    if (fields.lat is None) != (fields.lng is None):
        raise invalid("lat" if fields.lat is None else "lng", _("Give both latitude and longitude, or neither."))
    if fields.zone_id:
        Zone.referenced(festival.id, fields.zone_id, "zone_id")
    return records.write(Location, festival, existing, fields.model_dump())


def delete(location: Location) -> None:
    if shifts := count(Shift.of(location.festival_id).where(Shift.location_id == location.id)):
        raise conflict("in_use", ngettext("%(num)d shift is worked there.", "%(num)d shifts are worked there.", shifts))
    of_deleted_shifts = update(Shift).filter_by(location_id=location.id)
    db.session.execute(of_deleted_shifts.values(location_id=None))
    records.delete(location)


def move_to_the_parent(zone: Zone) -> None:
    """Puts the locations in the zone into the zone around it, if there is one."""
    db.session.execute(update(Location).filter_by(zone_id=zone.id).values(zone_id=zone.parent_zone_id))
