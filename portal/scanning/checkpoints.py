"""Creating, changing and deleting checkpoints."""

from pydantic import ConfigDict, Field
from sqlalchemy import ColumnElement

from portal.core.db.database import db
from portal.core.fields import Fields, Id, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.enums import CheckpointType, Direction, ItemType, Reentry
from portal.entitlements.models import Item
from portal.festivals import records
from portal.festivals.models import Festival
from portal.programme import sub_events
from portal.scanning import public_links
from portal.scanning.models import Checkpoint
from portal.zones.models import Zone

HANDED_OUT_AT_GATES = (ItemType.CONSUMABLE, ItemType.ONE_TIME)


class CheckpointConfig(Fields):
    model_config = ConfigDict(extra="forbid")

    direction: Direction = Direction.IN
    reentry: Reentry = Reentry.FREE
    auto_dispense: bool = True
    show_shifts: bool = Field(False, description="The answer lists the person's shifts of today.")
    show_count: bool = Field(False, description="A gate's answer says how many are in its zone.")


class CheckpointFields(Fields):
    name: Name
    checkpoint_type: CheckpointType
    zone_id: Id | None = None
    entitlement_item_ids: list[Id] = Field(
        default_factory=list,
        max_length=1000,
        description="What it hands out. At a gate also the only passes that count, if it lists any.",
    )
    is_public: bool = Field(False, description="Whoever has its `public_url` can scan there, with no account.")
    config: CheckpointConfig = Field(default_factory=CheckpointConfig)
    sub_event_id: Id | None = Field(None, description="Null is the whole festival. It changes no scan's answer.")


def save(festival: Festival, fields: CheckpointFields, existing: Checkpoint | None = None) -> Checkpoint:
    if fields.zone_id:
        Zone.referenced(festival.id, fields.zone_id, "zone_id")
    sub_events.check_id(festival, fields.sub_event_id)
    items = Item.all_referenced(festival.id, fields.entitlement_item_ids, "entitlement_item_ids")
    _check_fit(fields, items)
    values = fields.model_dump(exclude={"entitlement_item_ids", "is_public"})
    checkpoint = records.write(Checkpoint, festival, existing, values | {"items": items})
    if fields.is_public != checkpoint.is_public:
        (public_links.renew if fields.is_public else public_links.close)(checkpoint)
    return checkpoint


def refuse_if_zone_is_used(zone: Zone) -> None:
    """Refuses a zone that a checkpoint guards."""
    _refuse_if_used(zone.festival_id, Checkpoint.zone_id == zone.id)


def refuse_if_item_is_used(item: Item) -> None:
    """Refuses an item that a checkpoint accepts or hands out."""
    _refuse_if_used(item.festival_id, Checkpoint.items.any(Item.id == item.id))


def _refuse_if_used(festival_id: int, condition: ColumnElement[bool]) -> None:
    """A gate that lost its zone or its list of passes would let more people in."""
    if names := ", ".join(
        checkpoint.name for checkpoint in db.session.scalars(Checkpoint.of(festival_id).where(condition))
    ):
        raise conflict("in_use", _("These checkpoints use it: %(names)s. Change or delete them first.", names=names))


def _check_fit(fields: CheckpointFields, items: list[Item]) -> None:
    is_gate = fields.checkpoint_type is CheckpointType.GATE
    for item in items:
        if is_gate and item.item_type is ItemType.RETURNABLE:
            message = _("%(name)s must come back, so only a catering point can hand it out.", name=item.name)
            raise invalid("entitlement_item_ids", message)
        if fields.checkpoint_type is CheckpointType.DISPENSER and item.item_type is ItemType.ACCESS:
            raise invalid("entitlement_item_ids", _("%(name)s is a pass, which only a gate checks.", name=item.name))
    needs_zone = fields.config.reentry is not Reentry.FREE or fields.config.direction is Direction.BOTH
    if is_gate and needs_zone and not fields.zone_id:
        raise invalid("zone_id", _("Choose the zone: the gate must know who is inside it."))
