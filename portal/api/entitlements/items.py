"""Items, their categories, and schedules."""

from collections.abc import Sequence

from pydantic import Field

from portal.api.kit.access import routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.core.db.paging import Paging
from portal.core.fields import Id
from portal.engine.enums import ItemType
from portal.entitlements import items, schedules
from portal.entitlements.items import CategoryFields, ItemFields
from portal.entitlements.models import Category, Item, Schedule
from portal.entitlements.schedules import ScheduleFields
from portal.festivals.models import Festival

blueprint = routes("Items")


class CategoryOut(CategoryFields, Stamped):
    pass


class ItemOut(ItemFields, Stamped):
    pass


class ItemQuery(Paging):
    item_type: ItemType | None = None
    entitlement_category_id: Id | None = None


class ScheduleOut(ScheduleFields, Stamped):
    warnings: list[str] = Field(default_factory=list)


class SavedScheduleOut(ScheduleOut):
    job_id: int | None = None


def _present_schedules(festival: Festival, rows: Sequence[Schedule]) -> list[ScheduleOut]:
    return [
        ScheduleOut.model_validate(row).model_copy(update={"warnings": schedules.warnings_for(festival, row)})
        for row in rows
    ]


Collection(Category, CategoryFields, CategoryOut, items.save_category, sorts=("sort_order", "name")).register(blueprint)
Collection(Item, ItemFields, ItemOut, items.save, items.delete, query=ItemQuery).register(blueprint)
Collection(
    Schedule,
    ScheduleFields,
    ScheduleOut,
    schedules.save,
    schedules.delete,
    present=_present_schedules,
    single_shape=SavedScheduleOut,
).register(blueprint)
