"""Creating, changing and deleting the places where shifts are worked."""

from typing import Annotated

from pydantic import Field

from portal.core.db.paging import count
from portal.core.fields import Fields, Name, Quantity
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.shifts.models import Location, Shift


class LocationFields(Fields):
    name: Name
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lng: Annotated[float, Field(ge=-180, le=180)] | None = None
    radius_m: Quantity = 150


def save(festival: Festival, fields: LocationFields, existing: Location | None = None) -> Location:
    if (fields.lat is None) != (fields.lng is None):
        raise invalid("lat" if fields.lat is None else "lng", _("Give both latitude and longitude, or neither."))
    return records.write(Location, festival, existing, fields.model_dump())


def delete(location: Location) -> None:
    if shifts := count(Shift.of(location.festival_id).where(Shift.location_id == location.id)):
        raise conflict("in_use", ngettext("%(num)d shift is worked there.", "%(num)d shifts are worked there.", shifts))
    records.delete(location)
