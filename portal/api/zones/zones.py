"""Zones."""

from collections.abc import Sequence

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Shape, Stamped
from portal.core import clock
from portal.core.db.paging import Page, Paging, paginate
from portal.festivals.models import Festival
from portal.zones import corrections, presence, zones
from portal.zones.models import Zone
from portal.zones.zones import ZoneFields

blueprint = routes("Zones")


class ZoneOut(ZoneFields, Stamped):
    children: list["ZoneOut"] = []  # noqa: RUF012


class OccupancyOut(Shape):
    count: int
    capacity: int | None


def _outermost(festival: Festival, query: Paging) -> Page[Zone]:
    """Asked for what has changed, the list has inner zones too."""
    wanted = Zone.of(festival.id) if query.updated_since else Zone.of(festival.id).filter_by(parent_zone_id=None)
    return paginate(wanted, query, {name: getattr(Zone, name) for name in ("id", "name", "created_at", "updated_at")})


def _with_children(festival: Festival, wanted: Sequence[Zone]) -> list[ZoneOut]:
    shown = {zone.id: ZoneOut.model_validate(zone) for zone in Zone.all_of(festival.id)}
    for zone in shown.values():
        if zone.parent_zone_id:
            shown[zone.parent_zone_id].children.append(zone)
    return [shown[zone.id] for zone in wanted]


Collection(Zone, ZoneFields, ZoneOut, zones.save, zones.delete, find=_outermost, present=_with_children).register(
    blueprint
)


@blueprint.get("/zones/<int:id>/occupancy")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.output(OccupancyOut)
def read_occupancy(festival: Festival, id: int) -> OccupancyOut:
    zone = Zone.get(festival.id, id)
    counts = presence.occupancy(festival, festival.calendar.day_of(clock.now()))
    return OccupancyOut(count=counts[zone.id], capacity=zone.capacity)


@blueprint.post("/zones/<int:id>/occupancy")
@requires(Permission.MANAGE_SCANS)
@blueprint.input(corrections.CountFields, arg_name="fields")
@blueprint.output(OccupancyOut)
def correct_occupancy(festival: Festival, id: int, fields: corrections.CountFields) -> OccupancyOut:
    """Correct a zone's count."""
    zone = Zone.get(festival.id, id)
    corrections.correct(festival, zone, fields, current_actor().user_id, clock.now())
    return OccupancyOut(count=fields.count, capacity=zone.capacity)
