"""What was due, used and left unused, and what it cost."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar

from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.reports.dues import Counts, Dues, Key, Use, charged, dues_of, uses_of
from portal.reports.filters import USED_UP, MealFilter, day_or_any, wanted_items
from portal.reports.queries import checkpoint_names
from portal.reports.scopes import Scope
from portal.reports.shapes import MOST_BARS, Cell, Chart, Report, Series, Table, largest_series
from portal.reports.splits import crowd_of

K = TypeVar("K")
_DUE, _USED, _UNUSED, _BEYOND = range(4)
Sums = dict[tuple[int, K], list[int]]  # Those four, for an item's id and something else.


@dataclass
class _Bill:
    """Lays sums out as tables, with their cost if any item has a price."""

    items: Mapping[int, Item]
    shows_beyond: bool

    @property
    def has_prices(self) -> bool:
        return any(item.price is not None for item in self.items.values())

    def cost(self, sums: Sums[K]) -> Decimal:
        costs = (_cost(self.items[item_id], each[_USED]) for (item_id, _key), each in sums.items())
        return sum(filter(None, costs), Decimal("0.00"))

    def table(
        self, key: str, title: str, sums: Sums[K], heading: str = "", show: Callable[[K], Cell] = str, note: str = ""
    ) -> Table:
        figures = slice(_USED, _USED + 1) if key == "checkpoints" else slice(_BEYOND)  # Nothing is due at one place.
        beyond = slice(_BEYOND, None if self.shows_beyond and key != "checkpoints" else _BEYOND)
        rows: list[list[Cell]] = []
        for item_id, item in self.items.items():
            for (_item, part), each in (pair for pair in sums.items() if pair[0][0] == item_id and any(pair[1])):
                rows.append([item.name, *([show(part)] if heading else []), *each[figures]])
                rows[-1] += [_cost(item, 1), _cost(item, each[_USED])] if self.has_prices else []
                rows[-1] += each[beyond]
        headings = [_("Item"), *([heading] if heading else []), *_headings()[figures]]
        headings += [_("Price"), _("Cost")] if self.has_prices else []
        return Table(key, title, headings + _headings()[beyond], rows, note=note)


def consumption(festival: Festival, wanted: MealFilter, now: datetime) -> Report:
    items, crowd = wanted_items(festival, wanted, USED_UP), crowd_of(festival, wanted)
    dues, uses, places = dues_of(festival, items), uses_of(items), checkpoint_names(festival)
    scope = Scope(festival, wanted)
    by_item: Sums[None] = defaultdict(_zeros)
    by_day: Sums[date | None] = defaultdict(_zeros)
    by_label: Sums[str] = defaultdict(_zeros)
    by_place: Sums[str] = defaultdict(_zeros)

    def add(column: int, key: Key, counts: Counts) -> int:
        if wanted.day not in (None, key[1]) or not scope.covers(key[1]):
            return 0
        total = crowd.total(counts)
        by_item[key[0], None][column] += total
        by_day[key][column] += total
        for label, count in crowd.split(counts).items():
            by_label[key[0], label][column] += count
        return total

    due, (left, beyond) = dues.units, charged(dues, uses)
    if wanted.day:
        due, left = _on_one_day(festival, items, dues, uses, wanted.day)
    for column, all_counts in ((_DUE, due), (_UNUSED, left), (_BEYOND, beyond)):
        for key, counts in all_counts.items():
            add(column, key, counts)
    for use in uses:
        place = places[use.checkpoint_id] if use.checkpoint_id else _("No checkpoint")
        by_place[use.item_id, place][_USED] += add(_USED, (use.item_id, use.day), use.units)

    totals = _column_sums(by_item.values())
    bill, figures = _Bill(items, shows_beyond=totals[_BEYOND] > 0), list(zip(_headings(), totals, strict=True))
    by_day = dict(sorted(by_day.items(), key=lambda pair: pair[0][1] or date.max))
    any_day = _("What can be taken on any day is due under “Any day”, and used on the day that it was taken.")
    note = any_day if any(day is None for _item, day in by_day) else ""
    cost = [(_("Cost"), bill.cost(by_item))] if bill.has_prices else []
    return Report(
        [*figures[:_BEYOND], *cost, *(figures[_BEYOND:] if bill.shows_beyond else [])],
        _charts(items, by_item, by_day),
        [
            bill.table("items", _("By item"), by_item, note=_note(wanted.day, dues, bill)),
            replace(bill.table("days", _("By day"), by_day, _("Day"), day_or_any, note), is_main=True),
            bill.table("checkpoints", _("By checkpoint"), _by_name(by_place), _("Checkpoint")),
            bill.table("split", _("In detail"), _by_name(by_label), crowd.title, lambda label: label, crowd.note),
        ],
        "" if any(totals) else _("Nothing is due, and nothing has been handed out."),
    )


def _on_one_day(
    festival: Festival, items: Mapping[int, Item], dues: Dues, uses: list[Use], day: date
) -> tuple[dict[Key, Counts], dict[Key, Counts]]:
    """Returns what was due and unused. What can be taken on any day is due as far as it was left that morning."""
    at_its_start = charged(dues, [use for use in uses if use.day < day]).left
    at_its_end = charged(dues, [use for use in uses if use.day <= day]).left
    due, left = dict(dues.units), dict(at_its_end)
    any_day = [item_id for item_id, on in dues.units if on is None]
    open_then = dues_of(festival, any_day, open_on=[day]).units if any_day else {}
    for item_id in any_day:
        key, before, after = (item_id, day), at_its_start[item_id, None], at_its_end[item_id, None]
        due[key], left[key] = dict(due.get(key, {})), dict(left.get(key, {}))
        for person, units in before.items():
            taken = units - after[person]
            available = max(taken, min(units, open_then.get((item_id, None), {}).get(person, 0)))
            due[key][person] = due[key].get(person, 0) + available
            left[key][person] = left[key].get(person, 0) + available - taken
    return due, left


def _headings() -> list[str]:
    return [_("Due"), _("Used"), _("Unused"), _("Used beyond what is due")]


def _note(day: date | None, dues: Dues, bill: _Bill) -> str:
    notes = []
    if day and any(on is None for _item, on in dues.units):
        notes.append(_("What can be taken on any day is due as far as it was left at the start of this day."))
    if bill.shows_beyond:
        notes.append(_("More is used than is due where someone has no limit, or has since lost the item."))
    return " ".join(notes)


def _charts(items: Mapping[int, Item], by_item: Sums[None], by_day: Sums[date | None]) -> list[Chart]:
    shown = [item for item in items.values() if any(by_item[item.id, None])][:MOST_BARS]
    used, left = ([by_item[item.id, None][column] for item in shown] for column in (_USED, _UNUSED))
    days = sorted({day for (_item, day), each in by_day.items() if day and each[_USED]})
    daily = [(item.name, [by_day.get((item.id, day), _zeros())[_USED] for day in days]) for item in items.values()]
    both = [Series(_("Used"), used), Series(_("Unused"), left, "rest")]
    return [
        Chart(_("Used and unused"), "bars", [item.name for item in shown], both),
        Chart(_("Used by day"), "columns", days, largest_series(pair for pair in daily if any(pair[1]))),
    ]


def _cost(item: Item, units: int) -> Decimal | None:
    """From the price as it was typed, not as floating point holds it."""
    return None if item.price is None else (Decimal(str(item.price)) * units).quantize(Decimal("0.01"), ROUND_HALF_UP)


def _zeros() -> list[int]:
    return [0, 0, 0, 0]


def _column_sums(rows: Iterable[list[int]]) -> list[int]:
    return [sum(column) for column in zip(_zeros(), *rows, strict=True)]


def _by_name(sums: Sums[str]) -> Sums[str]:
    return dict(sorted(sums.items(), key=lambda pair: fold(pair[0][1])))
