"""Each checkpoint with all the set-up that a scan at it needs, worked out once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from portal.core.db.database import db
from portal.core.problems import not_found
from portal.credentials.codes import salt_of
from portal.engine.days import Calendar
from portal.engine.enums import CheckpointType, ItemType
from portal.engine.scans.facts import CheckpointRules, Unit
from portal.engine.zones import ZoneTree
from portal.entitlements.catalogue import Catalogue, catalogue_of
from portal.entitlements.models import Item
from portal.extra_fields import definitions
from portal.extra_fields.values import Definitions
from portal.festivals.models import Festival
from portal.festivals.settings import FestivalSettings, PiiLevel
from portal.festivals.setup import cached_with_setup
from portal.gear import deposits
from portal.gear import models as gear
from portal.requirements import locks
from portal.scanning.admission import passes_for
from portal.scanning.checkpoints import HANDED_OUT_AT_GATES, CheckpointConfig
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
    item_ids: frozenset[int]  # At a gate, its passes and what it hands out.
    counts_stock: bool
    limited_zone_ids: tuple[int, ...]  # Those with a capacity among the gate's zone and the zones around it.
    numbered_item_ids: frozenset[int] = frozenset()
    is_desk: bool = False
    by_link: bool = False  # As whoever holds its public link sees it.
    extra_fields: Definitions = field(default_factory=Definitions)  # Those that are set to be shown here.

    @property
    def stock_item_ids(self) -> frozenset[int]:
        """The items that it can hand over."""
        is_gate = self.rules.checkpoint_type is CheckpointType.GATE
        return frozenset(item.id for item in self.rules.hand_outs) if is_gate else self.item_ids

    @property
    def counts_people(self) -> bool:
        return bool(self.limited_zone_ids or (self.rules.show_count and self.rules.zone_id))

    @property
    def shows_shifts(self) -> bool:
        return self.rules.show_shifts or self.rules.checkpoint_type is CheckpointType.SCANNER

    @property
    def shows_block_line(self) -> bool:
        return not self.by_link and self.settings.pii_level is not PiiLevel.NONE

    @property
    def shows_fields(self) -> bool:
        """Anyone can come to hold a public link, and its bundle would tell them everyone's allergies."""
        return bool(self.extra_fields) and self.shows_block_line


def get_setup(festival: Festival, checkpoint_id: int) -> CheckpointSetup:
    if setup := setups_of(festival).get(checkpoint_id):
        return setup
    raise not_found()


@cached_with_setup
def setups_of(festival: Festival) -> dict[int, CheckpointSetup]:
    items = Item.all_of(festival.id)
    return {checkpoint.id: setup_of(festival, checkpoint, items) for checkpoint in Checkpoint.all_of(festival.id)}


def setup_of(
    festival: Festival,
    checkpoint: Checkpoint,
    all_items: Sequence[Item],
    catalogue: Catalogue | None = None,
    tree: ZoneTree | None = None,
) -> CheckpointSetup:
    """Works out a checkpoint's set-up, from the festival's present items and zones unless others are given."""
    catalogue, tree, settings = catalogue or catalogue_of(festival), tree or tree_of(festival), festival.settings
    is_gate = checkpoint.checkpoint_type is CheckpointType.GATE
    items = passes_for(checkpoint, all_items, tree) if is_gate else checkpoint.items
    if checkpoint.is_desk and not is_gate and not items:
        items = [item for item in all_items if item.item_type is not ItemType.ACCESS]
    hand_outs = [item for item in checkpoint.items if is_gate and item.item_type in HANDED_OUT_AT_GATES]
    rules = CheckpointRules(
        checkpoint.checkpoint_type,
        tuple(catalogue.items[item.id] for item in items if item.id in catalogue.items),
        tree,
        checkpoint.zone_id if is_gate else None,
        **CheckpointConfig.model_validate(checkpoint.config).model_dump(),
        scanning_enabled=settings.scanning_enabled,
        festival_closed=festival.is_closed,
        hand_outs=tuple(catalogue.items[item.id] for item in hand_outs if item.id in catalogue.items),
        units=units_of(festival),
        deposits=deposits.asked_for(festival),
        requirements=locks.locking(festival, checkpoint.checkpoint_type, checkpoint.zone_id, tree),
    )
    item_ids = frozenset(item.id for item in rules.items + rules.hand_outs)
    return CheckpointSetup(
        id=checkpoint.id,
        name=checkpoint.name,
        rules=rules,
        calendar=catalogue.calendar,
        settings=settings.model_copy(update={"scanning_enabled": False}) if festival.is_closed else settings,
        salt=salt_of(festival),
        item_ids=item_ids,
        # A gate always does, since that locks its items before its zones, as everything else does.
        counts_stock=bool(hand_outs) if is_gate else any(item.total_inventory is not None for item in items),
        limited_zone_ids=tuple(zone.id for zone in tree.path(rules.zone_id) if zone.capacity is not None),
        is_desk=checkpoint.is_desk,
        numbered_item_ids=item_ids & {unit.item_id for unit in rules.units.values()},
        extra_fields=definitions.shown_at(festival, checkpoint.id),
    )


@cached_with_setup
def units_of(festival: Festival) -> Mapping[int, Unit]:
    """Returns the festival's numbered gear by id. Who has a unit is no part of the set-up."""
    columns = gear.Unit.id, gear.Unit.entitlement_item_id, gear.Unit.number, gear.Unit.trouble
    rows = db.session.execute(gear.Unit.of(festival.id).with_only_columns(*columns).order_by(gear.Unit.id))
    return {row.id: Unit(*row) for row in rows}
