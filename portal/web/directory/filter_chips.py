"""Words People's filters: as chips for those that have no select of their own, and all of them for other pages."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from flask import request

from portal.core import wiring
from portal.core.http.query_strings import query_with
from portal.core.i18n import times
from portal.core.i18n.labels import label
from portal.core.i18n.translation import N_, _, translate
from portal.directory import attributes, filters
from portal.directory.attributes import Attribute, Kind
from portal.directory.comparisons import Comparison, Operator
from portal.directory.filters import PeopleFilter
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.reports.outlook import finding
from portal.shifts import section_scope
from portal.web.directory.declarations import FilterChoice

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
        found = finding.find(festival, str(value)) if name == "outlook" else None
        words = f"{text}: {found.trouble.message}" if found else text
        others = [each for each in chosen[name] if each != value] if isinstance(chosen[name], list) else None
        chips.append(Chip(name, str(value), words, f"{request.path}?{query_with(page=None, **{name: others})}"))
    return chips


def in_words(festival: Festival, wanted: PeopleFilter) -> list[str]:
    """Words every filter that is set."""
    return [*_of_selects(festival, wanted), *(text for _name, _value, text in _worded(festival, wanted))]


def _of_selects(festival: Festival, wanted: PeopleFilter) -> Iterator[str]:
    if wanted.q:
        yield _("Found by “%(text)s”", text=wanted.q)
    yield from (label(each) for each in (wanted.participant_type, wanted.status) if each)
    for group_id in filter(None, (wanted.crowd_type_id, wanted.group_id)):
        yield _("In %(group)s", group=_name_of(festival, group_id))
    if wanted.entitlement_item_id:
        item = Item.find(festival.id, wanted.entitlement_item_id)
        yield _("Holds %(item)s", item=item.name if item else _("(deleted)"))
    if wanted.cancelled is not None:
        yield _("Cancelled") if wanted.cancelled else _("Not cancelled")
    if wanted.arrived is not None:
        yield _("Arrived") if wanted.arrived else _("Not arrived")
    for choice in wiring.declared(FilterChoice):
        if isinstance(value := getattr(wanted, choice.name), date):
            yield _("On site on %(day)s", day=times.short_day(value))
        elif value is not None:
            yield dict(choice.run(festival)).get(value) or _("(deleted)")


def _worded(festival: Festival, wanted: PeopleFilter) -> Iterator[tuple[str, int | str, str]]:
    for group_id in wanted.also_group_id:
        yield "also_group_id", group_id, _("In %(group)s", group=_name_of(festival, group_id))
    for group_id in wanted.not_group_id:
        yield "not_group_id", group_id, _("Not in %(group)s", group=_name_of(festival, group_id))
    if wanted.no_day is not None:
        yield (
            "no_day",
            str(wanted.no_day).lower(),
            _("No day within the festival") if wanted.no_day else _("On site on some day"),
        )
    if key := wanted.outlook:
        day = finding.day_in_key(festival, key)
        yield "outlook", key, _("From the outlook for %(day)s", day=times.short_day(day) if day else "…")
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
