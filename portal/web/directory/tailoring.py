"""Tailoring the master list: adding a filter, choosing columns, and saving the view.

Each address carries the list's own query. The form opens in a panel above the list, or on a page of its own.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts.permissions import Permission
from portal.core.fields import Fields, Id, Line, Name
from portal.core.http.query_strings import query_with
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.core.validation import validate
from portal.directory import attributes, columns, views
from portal.directory.attributes import Attribute, Kind
from portal.directory.comparisons import Comparison, Operator, single_values
from portal.directory.filters import PeopleFilter
from portal.directory.models import SavedView
from portal.directory.search import PeopleQuery
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.web.directory import people
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query
from portal.web.kit.htmx import wants_partial

blueprint = pages("tailoring")

GROUP = "group"
_OWN_INPUTS = dict.fromkeys(("what", "how", "value", "adding"))
_MOST_SUGGESTIONS = 100


class NewFilter(Fields):
    what: Line = GROUP
    how: Operator = Operator.IS
    value: Line = None


class _GroupId(Fields):
    value: Id


class ViewName(Fields):
    name: Name
    replace: bool = False


@blueprint.get("/people/filter")
@requires(Permission.VIEW_PEOPLE)
def add_filter(festival: Festival) -> ResponseReturnValue:
    offered = {each.key: each for each in attributes.offered(festival) if each.filters}
    entered = {name: value for name in NewFilter.model_fields if (value := request.args.get(name))}
    form, attribute = Form(NewFilter, suggested=entered, submitted=False), offered.get(entered.get("what", ""))
    if "adding" in request.args:
        with form.catching():
            return redirect(_list_with(attribute, form.read(entered)))
    carried = [(name, value) for name, value in request.args.items(multi=True) if name not in _OWN_INPUTS and value]
    return _panel(
        "directory/tailoring/_filter.html",
        form,
        offered=offered.values(),
        attribute=attribute,
        operators=_operators_for(attribute),
        suggestions=_suggestions(festival, attribute),
        carried=carried,
    )


@blueprint.route("/people/columns", methods=["GET", "POST"])
@allowed_when_closed
@requires(Permission.VIEW_SECTION_PEOPLE)
def choose_columns(festival: Festival) -> ResponseReturnValue:
    present = [each.key for each in columns.shown(festival, people.column_keys(festival))]
    form = Form(columns.ColumnFields, suggested={"columns": present})
    if form.submitted:
        with form.catching():
            chosen = None if "usual" in request.form else form.read().columns
            in_order = chosen and sorted(chosen, key=lambda key: present.index(key) if key in present else len(present))
            columns.keep(festival, current_user.id, in_order)
            return redirect(_list(column=None))
    return _panel("directory/tailoring/_columns.html", form, offered=attributes.offered(festival))


@blueprint.route("/people/views/new", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def save_view(festival: Festival) -> ResponseReturnValue:
    query, form, is_taken = read_query(PeopleQuery), Form(ViewName), False
    if form.submitted:
        with form.catching():
            named = form.read()
            existing = views.find_named(festival, named.name)
            is_taken = existing is not None and existing in views.visible(festival)
            keys = [each.key for each in columns.shown(festival, people.column_keys(festival))]
            shown = {"name": named.name, "filters": query.chosen(), "columns": keys, "sort": query.sort}
            view = views.save(
                festival, validate(views.ViewFields, shown), existing if is_taken and named.replace else None
            )
            flash(_("The view “%(name)s” is saved for the team.", name=view.name))
            return redirect(people.url_of(view))
    return _panel("directory/tailoring/_view.html", form, is_taken=is_taken)


@blueprint.post("/people/views/<int:id>/delete")
@requires(Permission.EDIT_PEOPLE)
def delete_view(festival: Festival, id: int) -> ResponseReturnValue:
    if id not in {view.id for view in views.visible(festival)}:
        raise not_found()
    records.delete(SavedView.get_to_delete(festival.id, id))
    flash(_("Deleted."))
    return redirect(url_for("people.index"))


def _panel(panel: str, form: Form[Any], **shown: Any) -> ResponseReturnValue:
    template = panel if wants_partial() else "directory/tailoring/page.html"
    return render_template(template, panel=panel, form=form, back=_list(), **shown), form.status


def _list(**changes: Any) -> str:
    return f"{url_for('people.index')}?{query_with(**_OWN_INPUTS, page=None, **changes)}".removesuffix("?")


def _list_with(attribute: Attribute | None, new: NewFilter) -> str:
    value: int | str
    if attribute is None:
        name = "not_group_id" if new.how is Operator.IS_NOT else "also_group_id"
        value = validate(_GroupId, {"value": new.value}).value
    else:
        try:
            name, value = "where", str(Comparison.of(attribute.key, new.how, new.value or ""))
        except ValueError as error:
            raise invalid("value", str(error)) from None
    values = list(dict.fromkeys([*getattr(read_query(PeopleFilter), name), value]))
    validate(PeopleFilter, {name: values})
    return _list(**{name: values})


def _operators_for(attribute: Attribute | None) -> list[tuple[Operator, str]]:
    if attribute is None:
        return [(Operator.IS, _("is in")), (Operator.IS_NOT, _("is not in"))]
    equal = [(Operator.IS, _("is")), (Operator.IS_NOT, _("is not"))]
    numbers = [(Operator.AT_LEAST, _("is at least")), (Operator.AT_MOST, _("is at most"))]
    particular = {
        Kind.TEXT: [] if attribute.options else [(Operator.CONTAINS, _("contains"))],
        Kind.NUMBER: numbers,
        Kind.DATE: [(Operator.AT_LEAST, _("is on or after")), (Operator.AT_MOST, _("is on or before"))],
    }.get(attribute.kind, [])
    return [*equal, *particular, (Operator.FILLED, _("is filled in")), (Operator.EMPTY, _("is empty"))]


def _suggestions(festival: Festival, attribute: Attribute | None) -> Sequence[str]:
    """Returns the commonest values of a text that has no fixed options."""
    if attribute is None or attribute.kind is not Kind.TEXT or attribute.options:
        return []
    values = (single_values(value, festival.calendar.day_of) for value in attribute.read(None).values())
    counted = Counter(str(each) for some in values for each in some if len(str(each)) <= 100)
    return sorted((text for text, _count in counted.most_common(_MOST_SUGGESTIONS)), key=fold)
