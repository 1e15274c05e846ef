"""Saving a view of the master list for the team: its filters, columns and order."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from pydantic import ConfigDict, Field
from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Fields, Line, Name
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.credentials import lookup
from portal.directory import attributes, columns, field_attributes, filters, search
from portal.directory.columns import Keys
from portal.directory.comparisons import Comparison, Operator
from portal.directory.filters import PeopleFilter
from portal.directory.models import KeptColumns, SavedView
from portal.entitlements.models import Item
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.participants.personal import DataSubjects, Step

MOST_VIEWS = 100


class ViewFilters(PeopleFilter):
    model_config = ConfigDict(extra="forbid")  # A misspelt filter must not widen a view.


class ViewFields(Fields):
    name: Name
    filters: ViewFilters = Field(default_factory=ViewFilters, description="Those of `participants`.")
    columns: Keys | None = Field(None, description="Keys of `participant-attributes`. Null is the reader's own.")
    sort: Line = None


def save(festival: Festival, fields: ViewFields, existing: SavedView | None = None) -> SavedView:
    _check_filters(festival, fields.filters)
    search.check_sort(festival, fields.sort)
    keys = None if fields.columns is None else columns.checked(festival, fields.columns)
    if existing is None and count(SavedView.of(festival.id)) >= MOST_VIEWS:
        raise invalid("name", _("A festival can keep at most %(limit)s views.", limit=MOST_VIEWS))
    return _write(festival, fields.model_copy(update={"columns": keys}), existing)


def find_named(festival: Festival, name: str) -> SavedView | None:
    return db.session.scalar(SavedView.of(festival.id).filter_by(name_key=name.casefold()))


def filters_of(view: SavedView) -> PeopleFilter:
    return PeopleFilter.model_validate(view.filters)


def visible(festival: Festival) -> list[SavedView]:
    """Returns the views that the actor can open. One that filters by what they may not see is left out."""
    shown = []
    for view in SavedView.all_of(festival.id, SavedView.name_key):
        with suppress(Problem):
            filters.refuse_hidden(festival, filters_of(view))
            shown.append(view)
    return shown


def only_visible(festival: Festival, query: Select[SavedView]) -> Select[SavedView]:
    return query.where(SavedView.id.in_([view.id for view in visible(festival)]))


def follow_field(festival: Festival, change: Change) -> None:
    """Gives saved views and kept columns an extra field's new label and options."""

    def renamed(key: str) -> str:
        label = field_attributes.label_in(key)
        return field_attributes.key_of(change.key(label)) if label else key

    def carried(comparison: Comparison) -> Comparison:
        label, is_whole = (
            field_attributes.label_in(comparison.key),
            comparison.operator in (Operator.IS, Operator.IS_NOT),
        )
        value = change.value(label, comparison.value) if label and is_whole else comparison.value
        return Comparison(renamed(comparison.key), comparison.operator, value)

    for view in SavedView.all_of(festival.id):
        fields = _with_keys(festival, ViewFields.model_validate(view), renamed, carried)
        view.filters, view.columns, view.sort = fields.filters.chosen(), fields.columns, fields.sort
    for kept in db.session.scalars(select(KeptColumns).filter_by(festival_id=festival.id)):
        kept.columns = list(map(renamed, kept.columns))


def naming(people: DataSubjects) -> Iterator[Step]:
    """Deletes the saved views that search or filter for one of their names, addresses or phone numbers."""
    theirs = {text.casefold() for text in (*people.names, *people.emails, *people.phones)}
    for view in SavedView.all_of(people.festival.id):
        wanted = filters_of(view)
        sought = [wanted.q, *(each.value for _name, each in filters.comparisons_in(people.festival, wanted))]
        if theirs.intersection(map(str.casefold, filter(None, sought))):
            yield partial(_delete, view.festival_id, view.id)


def _delete(festival_id: int, view_id: int) -> None:
    if view := SavedView.find(festival_id, view_id):
        records.delete(view)


def copy_views(copier: Copier) -> None:
    """Copies the saved views, but for those that filter by something that was not copied, or by a form's answers."""

    def is_general(key: str) -> bool:
        return not key.startswith("answer.")

    for view in SavedView.all_of(copier.original.id):
        fields = ViewFields.model_validate(view)
        if all(is_general(each.key) for _name, each in filters.comparisons_in(copier.original, fields.filters)):
            fields.columns = fields.columns and list(filter(is_general, fields.columns))
            fields.sort = fields.sort if is_general((fields.sort or "").lstrip("-")) else None
            with suppress(KeyError):  # From a reference that has no copy.
                copier.copy([view], ViewFields, _write, {view: fields}.__getitem__)


def _write(festival: Festival, fields: ViewFields, existing: SavedView | None = None) -> SavedView:
    name_key = fields.name.casefold()
    records.refuse_duplicate(SavedView, festival, existing, "name", SavedView.name_key == name_key)
    values = fields.model_dump() | {"name_key": name_key, "filters": fields.filters.chosen()}
    return records.write(SavedView, festival, existing, values)


def _check_filters(festival: Festival, wanted: PeopleFilter) -> None:
    filters.refuse_hidden(festival, wanted)
    for name, comparison in filters.comparisons_in(festival, wanted):
        if not (attribute := attributes.find(festival, comparison.key)) or not attribute.filters:
            raise invalid(f"filters.{name}", _("The list cannot be filtered by “%(key)s”.", key=comparison.key))
    Group.checked_ids(
        festival.id,
        filter(None, [wanted.group_id, wanted.crowd_type_id, *wanted.also_group_id, *wanted.not_group_id]),
        "filters",
    )
    Item.checked_ids(festival.id, filter(None, [wanted.entitlement_item_id]), "filters")
    if wanted.q and lookup.find_credential(festival, wanted.q):
        raise invalid("filters.q", _("A search for a code cannot be saved, as the whole team would see the code."))


def _with_keys(
    festival: Festival, fields: ViewFields, renamed: Callable[[str], str], carried: Callable[[Comparison], Comparison]
) -> ViewFields:
    lists: dict[str, Any] = {"field": [], "where": []}
    for name, comparison in filters.comparisons_in(festival, fields.filters):
        after = carried(comparison)
        lists[name].append(str(after) if name == "where" else f"{field_attributes.label_in(after.key)}:{after.value}")
    sort = fields.sort and "-" * fields.sort.startswith("-") + renamed(fields.sort.removeprefix("-"))
    keys = fields.columns and list(map(renamed, fields.columns))
    return fields.model_copy(update={"filters": fields.filters.model_copy(update=lists), "columns": keys, "sort": sort})
