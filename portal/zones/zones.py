"""Creating, changing and deleting zones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from pydantic import Field, field_validator

from portal.core.db.locks import lock
from portal.core.fields import Count, Fields, Id, Line, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine import zones as engine
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup, reload
from portal.zones.models import Zone

MAX_DEPTH = 20
MAX_CODE = 4  # What a badge's tile has room for.


class ZoneFields(Fields):
    name: Name
    parent_zone_id: Id | None = None
    capacity: Count | None = None
    overnight: bool = False
    restricted: bool = Field(False, description="A pass for a zone around it does not open it.")
    code: Line = Field(None, description=f"Up to {MAX_CODE} characters for badges. Made from the name if absent.")
    description: Line = None

    @field_validator("code")
    @classmethod
    def _fits_a_tile(cls, code: str | None) -> str | None:
        if code and len(code) > MAX_CODE:
            raise ValueError(_("A code has at most %(limit)s characters.", limit=MAX_CODE))
        return code


@cached_with_setup
def tree_of(festival: Festival) -> engine.ZoneTree:
    zones = Zone.all_of(festival.id)
    return engine.ZoneTree(
        engine.Zone(z.id, z.name, z.parent_zone_id, z.capacity, z.overnight, z.restricted, z.code, z.description)
        for z in zones
    )


@cached_with_setup
def codes_of(festival: Festival) -> Mapping[int, str]:
    """Returns each zone's code, by id, oldest first.

    One without its own gets its initials, or the first two letters of a single word, and a number if those are taken.
    """
    zones = sorted(tree_of(festival).zones.values())
    taken, codes = {zone.code.upper() for zone in zones if zone.code}, {}
    for zone in zones:
        words = [letters for word in zone.name.split() if (letters := "".join(filter(str.isalnum, word)))] or ["Z"]
        stem = (words[0][:2] if len(words) == 1 else "".join(word[0] for word in words[:3])).upper()
        candidates = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        codes[zone.id] = zone.code or next(code for code in candidates if code not in taken)
        taken.add(codes[zone.id])
    return codes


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
    if fields.code:
        _check_code(tree_of(reload(festival.id)), existing, fields.code)
    return records.write(Zone, festival, existing, fields.model_dump())


def delete(zone: Zone) -> None:
    """Deletes the zone, unless other zones lie inside it."""
    if inner := [other.name for other in Zone.all_of(zone.festival_id) if other.parent_zone_id == zone.id]:
        raise conflict(
            "in_use", _("These zones lie inside it: %(names)s. Move or delete them first.", names=", ".join(inner))
        )
    records.delete(zone)


def _check_code(tree: engine.ZoneTree, zone: Zone | None, code: str) -> None:
    for other in tree.zones.values():
        if other.code and other.code.upper() == code.upper() and not (zone and zone.id == other.id):
            raise invalid("code", _("%(name)s has this code already.", name=other.name))


def _check_nesting(tree: engine.ZoneTree, zone: Zone | None, parent_id: int) -> None:
    levels = 1
    if zone:
        if tree.is_within(parent_id, zone.id):
            raise invalid("parent_zone_id", _("A zone cannot lie inside itself."))
        deepest = max(len(tree.path(inner)) for inner in tree.zones if tree.is_within(inner, zone.id))
        levels += deepest - len(tree.path(zone.id))
    if len(tree.path(parent_id)) + levels > MAX_DEPTH:
        raise invalid("parent_zone_id", _("Zones can be nested at most %(limit)s deep.", limit=MAX_DEPTH))
