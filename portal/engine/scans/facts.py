"""What a scan is decided from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from portal.engine.enums import Action, CheckpointType, CredentialStatus, Direction, ItemType, Reentry
from portal.engine.holdings import Holding, Movement
from portal.engine.spans import Span
from portal.engine.zones import ZoneTree


class Item(NamedTuple):
    id: int
    name: str
    item_type: ItemType


class Unit(NamedTuple):
    """One numbered piece of a returnable item."""

    id: int
    item_id: int
    number: str
    state: str | None = None  # "lost" or "damaged".


class Requirement(NamedTuple):
    id: int
    name: str


# What someone needs and has not met for good, by the requirement's id: when it lapses, or None if it is not met.
Needs = Mapping[int, datetime | None]


@dataclass(frozen=True)
class CheckpointRules:
    """A checkpoint as it is set up."""

    checkpoint_type: CheckpointType
    items: tuple[Item, ...]  # At a gate the passes that open it; at a dispenser what it hands out.
    zones: ZoneTree
    zone_id: int | None = None
    direction: Direction = Direction.IN
    reentry: Reentry = Reentry.FREE
    auto_dispense: bool = True
    scanning_enabled: bool = True
    festival_closed: bool = False
    hand_outs: tuple[Item, ...] = ()  # What a gate gives to those whom it admits.
    show_shifts: bool = False
    show_count: bool = False
    units: Mapping[int, Unit] = field(default_factory=dict)  # All of the festival's, by id.
    deposits: Mapping[int, int] = field(default_factory=dict)  # In cents, by the id of the item.
    requirements: tuple[Requirement, ...] = ()  # At a gate those that lock it; at a scanner those that lock any.

    def units_numbered(self, number: str) -> dict[int, Unit]:
        """Returns the units with that number in any letter case, by the id of their item."""
        wanted = number.lower()
        return {unit.item_id: unit for unit in self.units.values() if unit.number.lower() == wanted}


@dataclass(frozen=True)
class ScanRequest:
    action: Action = Action.AUTO
    item_ids: frozenset[int] | None = None
    quantity: int = 1
    unit: str | None = None  # The number on a piece of gear.
    override: bool = False  # A supervisor allows what would be refused.

    def covers(self, item: Item) -> bool:
        return self.item_ids is None or item.id in self.item_ids


@dataclass
class Bearer:
    """The person whose code was scanned, and the state of that code."""

    credential_status: CredentialStatus = CredentialStatus.ACTIVE
    status_reason: str | None = None
    expires_at: datetime | None = None
    blocked: bool = False
    holdings: Mapping[int, Holding] = field(default_factory=dict)
    zone_id: int | None = None
    last_entry: Movement | None = None  # Into the checkpoint's zone.
    block_line: str | None = None  # What gate staff are to do about someone who is blocked.
    needs: Needs | None = None

    def holding(self, item: Item) -> Holding:
        return self.holdings.get(item.id) or Holding()


@dataclass
class Facts:
    rules: CheckpointRules
    now: datetime
    today: Span
    bearer: Bearer | None = None
    other_festival: bool = False  # The code is unknown here, but belongs to another festival of the organisation.
    items: tuple[Item, ...] = ()  # All of the festival's, for showing what someone holds.
    occupancy: Mapping[int, int] = field(default_factory=dict)
    stock: Mapping[int, int] = field(default_factory=dict)  # What is left of each item that has an inventory.
    unit_holders: Mapping[int, int] = field(default_factory=dict)  # Who has each unit with the scanned number.
