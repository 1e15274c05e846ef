"""Saving a view of the master list for the team: its filters, columns and order."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from pydantic import ConfigDict, Field
from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Fields, Line, Name
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.directory import attributes, columns, filters, search
from portal.directory.columns import Keys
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
    renamed = partial(filters.followed_key, change=change)
    for view in SavedView.all_of(festival.id):
        view.filters = filters.followed(festival, filters_of(view), change).chosen()
        view.columns = view.columns and list(map(renamed, view.columns))
        view.sort = view.sort and "-" * view.sort.startswith("-") + renamed(view.sort.removeprefix("-"))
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
    """Copies the saved views, but for those that filter by an answer, a requirement, the outlook or what it lacks."""
    for view in SavedView.all_of(copier.original.id):
        fields = ViewFields.model_validate(view)
        if _outlasts_the_festival(copier, fields.filters):
            fields.columns = fields.columns and list(filter(_is_general, fields.columns))
            fields.sort = fields.sort if _is_general((fields.sort or "").lstrip("-")) else None
            with suppress(KeyError):  # From a reference that has no copy.
                copier.copy([view], ViewFields, _write, {view: fields}.__getitem__)


def _outlasts_the_festival(copier: Copier, wanted: PeopleFilter) -> bool:
    is_cut_off = wanted.day and copier.is_cut_off(copier.original.calendar.span_of(wanted.day).start)
    keys = (each.key for _name, each in filters.comparisons_in(copier.original, wanted))
    return not (is_cut_off or wanted.to_chase_for or wanted.outlook) and all(map(_is_general, keys))


def _is_general(key: str) -> bool:
    """The keys of answers and requirements hold ids, which mean nothing in another festival."""
    return not key.startswith(("answer.", "requirement."))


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
    filters.refuse_a_code(festival, wanted, "filters.q")
    search.matching(festival, wanted)  # It refuses a filter that means nothing here.
