"""Saved views of the master list, and what it can show and be filtered by."""

from typing import Any

from flask import g

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Shape, Stamped, list_of, listed
from portal.core.db.paging import Paging, page_of
from portal.directory import attributes, views
from portal.directory.models import SavedView
from portal.festivals.models import Festival

blueprint = routes("Views", tag="People")


class ViewOut(views.ViewFields, Stamped):
    pass


class AttributeOut(Shape):
    key: str
    title: str
    heading: str
    kind: attributes.Kind
    options: list[str]
    filters: bool


@blueprint.get("/participant-attributes")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(AttributeOut))
def list_participant_attributes(festival: Festival, query: Paging) -> dict[str, Any]:
    """List the keys for `where`, `sort` and a view's columns."""
    page = page_of(attributes.offered(festival), query)
    return listed(page, page.rows)


Collection(
    SavedView,
    views.ViewFields,
    ViewOut,
    views.save,
    to_read=Permission.VIEW_PEOPLE,
    to_write=Permission.EDIT_PEOPLE,
    narrow=lambda query: views.only_visible(g.festival, query),
).register(blueprint)
