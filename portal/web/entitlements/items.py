"""Items."""

from typing import Any

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.entitlements import items
from portal.entitlements.models import Category, Item
from portal.festivals.models import Festival
from portal.reports import holder_counts
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.zones import zones

blueprint = pages("items")


@blueprint.get("/items")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "entitlements/items/index.html",
        items=Item.all_of(festival.id, Item.name),
        categories=Category.all_of(festival.id, Category.sort_order),
        holders=holder_counts.holders_by_item(festival),
    )


def _choices(festival: Festival, item: Item | None) -> dict[str, Any]:
    return {"categories": Category.all_of(festival.id, Category.sort_order), "zones": zones.outline(festival)}


Editor(
    "items",
    Item,
    items.ItemFields,
    "entitlements/items/edit.html",
    items.save_under_its_own_name,
    items.delete,
    context=_choices,
).register(blueprint)
