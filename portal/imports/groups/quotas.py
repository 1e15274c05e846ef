"""Which columns of a list of groups hold a quota, and of which item."""

import re
from collections.abc import Mapping, Sequence

from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.imports.groups.columns import GroupColumn, GroupTarget
from portal.imports.people import contents, mappings
from portal.imports.people.entries import BadRow, word_key
from portal.imports.tables.table import Table

_QUANTITY = re.compile(r"[0-9]{1,6}")
_BESIDE_THE_ITEM = re.compile(r"(quota|allocation|kontingent|quotum)s?|(pass(es|e|en)?|tickets?|s)$")


def by_column(
    festival: Festival, table: Table, columns: Sequence[GroupColumn], chosen: Mapping[str, int | None]
) -> dict[GroupColumn, Item]:
    """Returns each quota's item: by the column's header, then as chosen before, then as chosen now."""
    items = {item.id: item for item in Item.all_of(festival.id, Item.name)}
    free = {each.title.casefold(): each for each in columns if each.target is GroupTarget.IGNORE}
    ids = _guessed(table, free, items)
    if table.header and items and (remembered := mappings.recall_items(festival, columns)):
        by_name = {item.name: item.id for item in items.values()}
        ids |= {title: by_name.get(name) for title, name in remembered.items() if not name or name in by_name}
    for title, item_id in chosen.items():
        if item_id and title.casefold() not in free:
            raise invalid("quotas", _("The list has no free column called %(title)s.", title=title))
        if item_id:
            Item.referenced(festival.id, item_id, "quotas")
        ids[title.casefold()] = item_id
    return {column: items[item_id] for title, column in free.items() if (item_id := ids.get(title))}


def remember(festival: Festival, columns: Sequence[GroupColumn], quotas: Mapping[GroupColumn, Item]) -> None:
    names = {each.title.casefold(): quotas[each].name if each in quotas else "" for each in columns}
    mappings.remember_items(festival, columns, names)


def read_quantity(title: str, text: str) -> int:
    if not _QUANTITY.fullmatch(text):
        raise BadRow(title, _("“%(text)s” is no quota. Write a whole number.", text=text[:60]))
    return int(text)


def _guessed(table: Table, free: Mapping[str, GroupColumn], items: Mapping[int, Item]) -> dict[str, int | None]:
    """An item's name above whole numbers, also as "Meals" or "Backstage passes". Its first such column counts."""
    samples = contents.samples_of(table)
    left = {_stem(item.name): item.id for item in items.values()}
    left |= {word_key(item.name): item.id for item in items.values()}
    found: dict[str, int | None] = {}
    for title, column in free.items():
        item_id = left.get(word_key(title)) or left.get(_stem(title))
        if item_id and item_id not in found.values() and contents.mostly(_QUANTITY.fullmatch, samples[column.index]):
            found[title] = item_id
    return found


def _stem(name: str) -> str:
    return _BESIDE_THE_ITEM.sub("", word_key(name)) or word_key(name)
