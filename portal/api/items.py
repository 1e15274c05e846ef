"""Items, their categories, and schedules."""

from portal.api.access import routes
from portal.api.collections import Collection
from portal.api.shapes import Stamped
from portal.core.fields import Id
from portal.core.paging import Paging
from portal.engine.words import ItemType
from portal.entitlements import items, schedules
from portal.entitlements.items import CategoryFields, ItemFields
from portal.entitlements.models import Category, Item, Schedule
from portal.entitlements.schedules import ScheduleFields

blueprint = routes("Items")


class CategoryOut(CategoryFields, Stamped):
    pass


class ItemOut(ItemFields, Stamped):
    pass


class ItemQuery(Paging):
    item_type: ItemType | None = None
    entitlement_category_id: Id | None = None


class ScheduleOut(ScheduleFields, Stamped):
    pass


class SavedScheduleOut(ScheduleOut):
    job_id: int | None = None


Collection(
    "entitlement-categories", Category, CategoryFields, CategoryOut, items.save_category, sorts=("sort_order", "name")
).register(blueprint)
Collection("entitlement-items", Item, ItemFields, ItemOut, items.save, items.delete, query=ItemQuery).register(
    blueprint
)
Collection(
    "entitlement-schedules",
    Schedule,
    ScheduleFields,
    ScheduleOut,
    schedules.save,
    schedules.delete,
    single_shape=SavedScheduleOut,
).register(blueprint)
