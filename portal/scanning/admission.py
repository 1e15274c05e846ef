"""Which passes a gate accepts, and so which zones a pass really gets its holder into."""

from collections.abc import Mapping, Sequence

from portal.engine.enums import CheckpointType, Direction, ItemType
from portal.engine.zones import ZoneTree
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.scanning.models import Checkpoint
from portal.zones.zones import tree_of


def passes_for(gate: Checkpoint, all_items: Sequence[Item], tree: ZoneTree) -> list[Item]:
    """Returns the passes that open a gate. If it lists any, only those count."""
    passes = _passes_among(gate.items) or _passes_among(all_items)
    if gate.zone_id is None:
        return passes
    return [item for item in passes if tree.opens(item.zone_ids, gate.zone_id)]


@cached_with_setup
def zones_opened(festival: Festival) -> Mapping[int, frozenset[int]]:
    """Returns, by the id of each pass, the zones that one of their gates would let it into.

    A zone with no way in that scans is guarded by eye, so there the pass alone decides.
    """
    tree, passes = tree_of(festival), _passes_among(Item.all_of(festival.id))
    accepted: dict[int, set[int]] = {}
    for gate in Checkpoint.all_of(festival.id):
        lets_in = gate.checkpoint_type is CheckpointType.GATE and gate.config.get("direction") != Direction.OUT
        if lets_in and gate.zone_id:
            accepted.setdefault(gate.zone_id, set()).update(item.id for item in passes_for(gate, passes, tree))
    return {
        item.id: frozenset(
            zone_id
            for zone_id in tree.zones
            if (item.id in accepted[zone_id] if zone_id in accepted else tree.opens(item.zone_ids, zone_id))
        )
        for item in passes
    }


def _passes_among(items: Sequence[Item]) -> list[Item]:
    return [item for item in items if item.item_type is ItemType.ACCESS]
