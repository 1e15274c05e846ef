"""Categories of items."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.entitlements import items
from portal.entitlements.models import Category
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor

blueprint = pages("categories")


@blueprint.get("/categories")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "entitlements/categories/index.html", categories=Category.all_of(festival.id, Category.sort_order)
    )


Editor("categories", Category, items.CategoryFields, "entitlements/categories/edit.html", items.save_category).register(
    blueprint
)
