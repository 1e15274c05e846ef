"""Words the filters that have no select of their own, each with the address of the list without it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from flask import request

from portal.core.http.query_strings import query_with
from portal.core.i18n import times
from portal.core.i18n.labels import label
from portal.core.i18n.translation import N_, _, translate
from portal.directory import attributes, filters
from portal.directory.attributes import Attribute, Kind
from portal.directory.comparisons import Comparison, Operator
from portal.directory.filters import PeopleFilter
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts import section_scope

_SENTENCES = {
    Operator.IS: N_("%(title)s is %(value)s"),
    Operator.IS_NOT: N_("%(title)s is not %(value)s"),
    Operator.CONTAINS: N_("%(title)s contains %(value)s"),
    Operator.AT_LEAST: N_("%(title)s is at least %(value)s"),
    Operator.AT_MOST: N_("%(title)s is at most %(value)s"),
    Operator.FILLED: N_("%(title)s is filled in"),
    Operator.EMPTY: N_("%(title)s is empty"),
}
_OF_DATES = {
    Operator.AT_LEAST: N_("%(title)s is %(value)s or later"),
    Operator.AT_MOST: N_("%(title)s is %(value)s or earlier"),
}


class Chip(NamedTuple):
    name: str
    value: str
    text: str
    url_without: str


def of(festival: Festival, wanted: PeopleFilter) -> list[Chip]:
    chosen, chips = wanted.chosen(), []
    for name, value, text in _worded(festival, wanted):
        others = [each for each in chosen[name] if each != value] if isinstance(chosen[name], list) else None
        chips.append(Chip(name, str(value), text, f"{request.path}?{query_with(page=None, **{name: others})}"))
    return chips


def _worded(festival: Festival, wanted: PeopleFilter) -> Iterator[tuple[str, int | str, str]]:
    for group_id in wanted.also_group_id:
        yield "also_group_id", group_id, _("In %(group)s", group=_name_of(festival, group_id))
    for group_id in wanted.not_group_id:
        yield "not_group_id", group_id, _("Not in %(group)s", group=_name_of(festival, group_id))
    if wanted.no_day is not None:
        yield (
            "no_day",
            str(wanted.no_day).lower(),
            _("On site on no day") if wanted.no_day else _("On site on some day"),
        )
    if status := wanted.entitlement_status:
        yield "entitlement_status", status.value, _("Holds something that is: %(status)s", status=label(status))
    written = [*wanted.field, *wanted.where]
    for text, (name, comparison) in zip(written, filters.comparisons_in(festival, wanted), strict=True):
        yield name, text, _sentence(attributes.find(festival, comparison.key), comparison)


def _name_of(festival: Festival, group_id: int) -> str:
    group = Group.find(festival.id, group_id) if section_scope.has_section(group_id) else None
    return group.name if group else _("(deleted)")


def _sentence(attribute: Attribute | None, comparison: Comparison) -> str:
    kind, value = attribute.kind if attribute else Kind.TEXT, comparison.value
    if kind is Kind.YES_OR_NO:
        value = {"yes": _("Yes"), "no": _("No")}.get(value, value)
    if kind is Kind.DATE:
        with suppress(ValueError):
            value = times.full_day(date.fromisoformat(value))
    sentence = (_SENTENCES | _OF_DATES if kind is Kind.DATE else _SENTENCES)[comparison.operator]
    return translate(sentence) % {"title": attribute.title if attribute else _("(deleted)"), "value": value}
