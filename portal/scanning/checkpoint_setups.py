"""Each checkpoint with all the set-up that a scan at it needs, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass

from portal.core.problems import not_found
from portal.credentials.codes import salt_of
from portal.engine.days import Calendar
from portal.engine.enums import CheckpointType, ItemType
from portal.engine.scans.facts import CheckpointRules
from portal.engine.zones import ZoneTree
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.settings import FestivalSettings
from portal.festivals.setup import cached_with_setup
from portal.scanning.checkpoints import CheckpointConfig
from portal.scanning.models import Checkpoint
from portal.zones.zones import tree_of


@dataclass(frozen=True)
class CheckpointSetup:
    id: int
    name: str
    rules: CheckpointRules
    calendar: Calendar
    settings: FestivalSettings
    salt: str
    item_ids: frozenset[int]
    counts_stock: bool
    limited_zone_ids: tuple[int, ...]  # Those with a capacity among the gate's zone and the zones around it.


def get_setup(festival: Festival, checkpoint_id: int) -> CheckpointSetup:
    if setup := setups_of(festival).get(checkpoint_id):
        return setup
    raise not_found()


@cached_with_setup
def setups_of(festival: Festival) -> dict[int, CheckpointSetup]:
    items = Item.all_of(festival.id)
    return {checkpoint.id: _setup_of(festival, checkpoint, items) for checkpoint in Checkpoint.all_of(festival.id)}


def _setup_of(festival: Festival, checkpoint: Checkpoint, all_items: Sequence[Item]) -> CheckpointSetup:
    catalogue, tree, settings = catalogue_of(festival), tree_of(festival), festival.settings
    is_gate = checkpoint.checkpoint_type is CheckpointType.GATE
    items = _passes_for(checkpoint, all_items, tree) if is_gate else checkpoint.items
    if checkpoint.is_desk and not is_gate and not items:
        items = [item for item in all_items if item.item_type is not ItemType.ACCESS]
    rules = CheckpointRules(
        checkpoint.checkpoint_type,
        tuple(catalogue.items[item.id] for item in items if item.id in catalogue.items),
        tree,
        checkpoint.zone_id if is_gate else None,
        **CheckpointConfig.model_validate(checkpoint.config).model_dump(),
        scanning_enabled=settings.scanning_enabled,
        festival_closed=festival.is_closed,
    )
    return CheckpointSetup(
        id=checkpoint.id,
        name=checkpoint.name,
        rules=rules,
        calendar=catalogue.calendar,
        settings=settings.model_copy(update={"scanning_enabled": False}) if festival.is_closed else settings,
        salt=salt_of(festival),
        item_ids=frozenset(item.id for item in rules.items),
        counts_stock=not is_gate and any(item.total_inventory is not None for item in items),
        limited_zone_ids=tuple(zone.id for zone in tree.path(rules.zone_id) if zone.capacity is not None),
    )


def _passes_for(gate: Checkpoint, all_items: Sequence[Item], tree: ZoneTree) -> list[Item]:
    passes = [item for item in gate.items or all_items if item.item_type is ItemType.ACCESS]
    if gate.zone_id is None:
        return passes
    return [item for item in passes if any(tree.is_within(gate.zone_id, zone_id) for zone_id in item.zone_ids)]
