"""The master list."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.i18n import times
from portal.directory import columns, views
from portal.directory.attributes import Attribute
from portal.directory.filters import may_use
from portal.directory.models import SavedView
from portal.directory.search import PeopleQuery, also_similar
from portal.engine.enums import GroupKind
from portal.entitlements.models import Item
from portal.extra_fields.values import in_words
from portal.festivals.models import Festival
from portal.participants import blocks
from portal.participants.models import Group
from portal.shifts import section_scope
from portal.volunteering.own_people import find_own_people
from portal.web.directory import filter_chips
from portal.web.directory.declarations import BulkAction, FilterChoice
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query
from portal.web.kit.htmx import wants_partial
from portal.web.kit.navigation import may_open
from portal.web.kit.templating import when

blueprint = pages("people")

_MOST_IN_A_CELL = 100


class ViewLink(NamedTuple):
    view: SavedView
    url: str
    is_open: bool


@blueprint.get("/people")
@requires(Permission.VIEW_SECTION_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(PeopleQuery)
    page, keys = find_own_people(festival, query), column_keys(festival)
    ids = [person.id for person in page.rows]
    shown: dict[str, Any] = {
        "query": query,
        "page": page,
        "columns": [(column, column.read(ids) if ids else {}) for column in columns.shown(festival, keys)],
        "similar": also_similar(festival, query, page, within=section_scope.people),
        "chips": filter_chips.of(festival, query),
        "views": _view_links(festival, query),
        "actions": _actions(festival),
        "sort_key_of": _sort_key_of,
        "usual_columns": columns.USUAL,
    }
    if wants_partial():
        return render_template("directory/people/_list.html", **shown)
    choices = (each for each in wiring.declared(FilterChoice) if may_use(each.name))
    groups = section_scope.groups(Group.all_of(festival.id, Group.name_key))
    return render_template(
        "directory/people/index.html",
        groups=[each for each in groups if each.kind is not GroupKind.CROWD_TYPE or each.id == query.group_id],
        items=Item.all_of(festival.id, Item.name),
        filter_choices=[(each, found) for each in choices if (found := each.run(festival))],
        **shown,
    )


def column_keys(festival: Festival) -> Sequence[str]:
    """Returns those that the address names, as a saved view's does, or else those that the user keeps."""
    return request.args.getlist("column")[: columns.MOST_COLUMNS] or columns.keys_kept_by(festival, current_user.id)


def url_of(view: SavedView) -> str:
    filters: dict[str, Any] = {
        name: str(value).lower() if isinstance(value, bool) else value for name, value in view.filters.items()
    }
    return url_for("people.index", **filters, sort=view.sort, column=_in_an_address(view.columns))


def has_blocks(festival: Festival) -> bool:
    return blocks.any_in(festival.id)


def list_value(value: Any) -> str:
    """Words a value for a cell. A long text is cut, and stands in full on the person's page."""
    if isinstance(value, date):
        return when(value) if isinstance(value, datetime) else times.full_day(value)
    text = in_words(value)
    return text if len(text) <= _MOST_IN_A_CELL else f"{text[:_MOST_IN_A_CELL].rstrip()}…"


def _sort_key_of(column: Attribute) -> str | None:
    return column.sort or (column.key if column.filters else None)


def _in_an_address(keys: list[str] | None) -> list[str] | None:
    return ["none"] if keys == [] else keys  # No column has that key, which tells "only names" from "their own".


def _view_links(festival: Festival, query: PeopleQuery) -> list[ViewLink]:
    if not current_actor().may(Permission.VIEW_PEOPLE):
        return []
    shown = query.chosen(), request.args.getlist("column") or None
    return [
        ViewLink(view, url_of(view), (view.filters, _in_an_address(view.columns)) == shown)
        for view in views.visible(festival)
    ]


def _actions(festival: Festival) -> list[BulkAction]:
    allowed = (action for action in wiring.declared(BulkAction) if may_open(action.endpoint))
    offered = (action for action in allowed if not action.is_offered or action.is_offered(festival))
    return sorted(offered, key=lambda action: action.position)
