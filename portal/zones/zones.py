"""Creating, changing and deleting zones."""

from collections.abc import Iterator, Sequence

from portal.core.db.locks import lock
from portal.core.fields import Count, Fields, Id, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine import zones as engine
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup, reload
from portal.zones.models import Zone

MAX_DEPTH = 20


class ZoneFields(Fields):
    name: Name
    parent_zone_id: Id | None = None
    capacity: Count | None = None
    overnight: bool = False


@cached_with_setup
def tree_of(festival: Festival) -> engine.ZoneTree:
    zones = Zone.all_of(festival.id)
    return engine.ZoneTree(engine.Zone(z.id, z.name, z.parent_zone_id, z.capacity, z.overnight) for z in zones)


def outline(festival: Festival) -> list[tuple[int, Zone]]:
    """Returns each zone with its depth, children straight after their parent."""

    def under(parent_id: int | None, zones: Sequence[Zone], depth: int) -> Iterator[tuple[int, Zone]]:
        for zone in zones:
            if zone.parent_zone_id == parent_id:
                yield depth, zone
                yield from under(zone.id, zones, depth + 1)

    return list(under(None, Zone.all_of(festival.id, Zone.name), 0))


def save(festival: Festival, fields: ZoneFields, existing: Zone | None = None) -> Zone:
    lock(Festival, [festival.id])  # Two moves at once could close a circle.
    if fields.parent_zone_id:
        Zone.referenced(festival.id, fields.parent_zone_id, "parent_zone_id")
        _check_nesting(tree_of(reload(festival.id)), existing, fields.parent_zone_id)
    return records.write(Zone, festival, existing, fields.model_dump())


def delete(zone: Zone) -> None:
    """Deletes the zone, unless other zones lie inside it."""
    if inner := [other.name for other in Zone.all_of(zone.festival_id) if other.parent_zone_id == zone.id]:
        raise conflict(
            "in_use", _("These zones lie inside it: %(names)s. Move or delete them first.", names=", ".join(inner))
        )
    records.delete(zone)


def _check_nesting(tree: engine.ZoneTree, zone: Zone | None, parent_id: int) -> None:
    levels = 1
    if zone:
        if tree.is_within(parent_id, zone.id):
            raise invalid("parent_zone_id", _("A zone cannot lie inside itself."))
        deepest = max(len(tree.path(inner)) for inner in tree.zones if tree.is_within(inner, zone.id))
        levels += deepest - len(tree.path(zone.id))
    if len(tree.path(parent_id)) + levels > MAX_DEPTH:
        raise invalid("parent_zone_id", _("Zones can be nested at most %(limit)s deep.", limit=MAX_DEPTH))
