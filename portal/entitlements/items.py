"""Creating, changing and deleting items and their categories."""

from pydantic import Field
from sqlalchemy import exists, select

from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id, Name, Note, Quantity, Rank
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.core.wiring import Signal
from portal.engine.enums import ItemType
from portal.entitlements.giving import revoke_from_everyone
from portal.entitlements.models import Category, Entitlement, Item, Rule
from portal.entitlements.rules import follow, refuse_if_used
from portal.festivals import records
from portal.festivals.models import Festival
from portal.zones.models import Zone

counting_changed: Signal[[Item]] = Signal("An item is now counted by the day, or no longer")


class CategoryFields(Fields):
    name: Name
    sort_order: Rank = 0


class ItemFields(Fields):
    name: Name
    item_type: ItemType
    entitlement_category_id: Id | None = None
    per_day: bool = False
    total_inventory: Count | None = None
    max_per_person: Quantity | None = Field(
        None,
        description="The most that gifts by hand and from allocations add for one person, on top of what rules give. "
        "For a daily item, a day.",
    )
    price: float | None = Field(None, ge=0, le=1_000_000_000, description="Of one unit, in your own currency.")
    deposit: float | None = Field(None, ge=0, le=1_000_000_000, description="For each unit of a returnable item.")
    zone_ids: list[Id] = Field(default_factory=list, max_length=1000)
    description: Note = None


def save_category(festival: Festival, fields: CategoryFields, existing: Category | None = None) -> Category:
    records.refuse_duplicate(Category, festival, existing, "name", Category.name == fields.name)
    return records.write(Category, festival, existing, fields.model_dump())


def save(festival: Festival, fields: ItemFields, existing: Item | None = None) -> Item:
    if fields.entitlement_category_id:
        Category.referenced(festival.id, fields.entitlement_category_id, "entitlement_category_id")
    zones = Zone.all_referenced(festival.id, fields.zone_ids, "zone_ids")
    if zones and fields.item_type is not ItemType.ACCESS:
        raise invalid("zone_ids", _("Only a pass opens zones."))
    if fields.deposit and fields.item_type is not ItemType.RETURNABLE:
        if existing is None or existing.deposit != fields.deposit:
            raise invalid("deposit", _("Only something that is returned has a deposit."))
        fields = fields.model_copy(update={"deposit": None})
    if existing and existing.item_type is not fields.item_type and _was_ever_given(existing):
        raise conflict("in_use", _("It has been given to people, so its type cannot change."), "item_type")
    is_counted_otherwise = existing is not None and existing.per_day != fields.per_day
    item = records.write(Item, festival, existing, fields.model_dump(exclude={"zone_ids"}) | {"zones": zones})
    if is_counted_otherwise:
        follow(item)
        counting_changed.send(item)
    return item


def save_under_its_own_name(festival: Festival, fields: ItemFields, existing: Item | None = None) -> Item:
    """Saves an item, unless it takes a name that another has. The API allows that, for programs that rely on it."""
    if existing is None or existing.name != fields.name:
        others = (item.name.casefold() for item in Item.all_of(festival.id) if item is not existing)
        if fields.name.casefold() in others:
            raise conflict("duplicate", _("Another item has this name."), "name")
    return save(festival, fields, existing)


def delete(item: Item) -> None:
    """Deletes the item, unless a rule gives it, and revokes everyone's entitlements to it."""
    refuse_if_used(item.festival_id, Rule.entitlement_item_id == item.id)
    records.delete(item)
    revoke_from_everyone(item)


def forget_zone(zone: Zone) -> None:
    """Takes the zone out of every pass that opens it."""
    for item in Item.all_of(zone.festival_id):
        if zone in item.zones:
            item.zones.remove(zone)


def _was_ever_given(item: Item) -> bool:
    return bool(db.session.scalar(select(exists().where(Entitlement.entitlement_item_id == item.id))))
