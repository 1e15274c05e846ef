"""The demo's sub-event, and locations in zones. One is backstage, where volunteers' passes do not reach."""

from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.programme import sub_events
from portal.shifts import locations
from portal.shifts.models import Location, Shift
from portal.zones.models import Zone


def add_programme(festival: Festival) -> None:
    closing = festival.show_end_date or festival.end_date
    sub_events.save(festival, sub_events.SubEventFields(name="Closing night", days=[closing]))
    zone_ids = {zone.name: zone.id for zone in Zone.all_of(festival.id)}
    for location in Location.all_of(festival.id):
        location.zone_id = zone_ids["Festival site"]
    kitchen = locations.save(
        festival, locations.LocationFields(name="Artists' kitchen", zone_id=zone_ids["Green room"])
    )
    sections = {group.name: group.id for group in Group.all_of(festival.id) if group.kind is GroupKind.SECTION}
    for shift in Shift.all_of(festival.id):
        if shift.section_id == sections.get("Catering") and festival.calendar.day_of(shift.starts_at) == closing:
            shift.location_id = kitchen.id
