"""The forecast: how many of each item are due on each day."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime

from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.reports.dues import Key, dues_of
from portal.reports.filters import USED_UP, MealFilter, Split, day_or_any, wanted_items
from portal.reports.scopes import Scope
from portal.reports.shapes import Cell, Chart, Report, Table, largest_series
from portal.reports.splits import Crowd, crowd_of


class ForecastFilter(MealFilter):
    split: Split = "type"


def forecast(festival: Festival, wanted: ForecastFilter, now: datetime) -> Report:
    items, crowd = wanted_items(festival, wanted, USED_UP), crowd_of(festival, wanted)
    sub_event = Scope(festival, wanted).sub_event
    dues = dues_of(festival, items, sub_event.days if sub_event else None)
    units = {key: counts for key, counts in dues.units.items() if wanted.day is None or key[1] in (wanted.day, None)}
    totals = {key: total for key, counts in units.items() if (total := crowd.total(counts))}
    parts = {key: crowd.split(units[key]) for key in totals}
    unlimited: dict[int, set[int]] = {item_id: set() for item_id in items}
    for (item_id, day), people in dues.unlimited.items():
        if wanted.day is None or day in (wanted.day, None):
            unlimited[item_id] |= people & crowd.labels.keys()
    days = sorted({day for _item, day in totals}, key=lambda day: day or date.max)
    meals_first = sorted(items.items(), key=lambda pair: not pair[1].per_day)
    shown = {item_id: item for item_id, item in meals_first if any((item_id, day) in totals for day in days)}
    headings = [*map(day_or_any, days), _("Total")]

    def row(item_id: int, figures: list[int], *labels: Cell) -> list[Cell]:
        return [items[item_id].name, *labels, *figures, sum(figures)]

    by_item = [row(item_id, [totals.get((item_id, day), 0) for day in days]) for item_id in shown]
    split = [
        row(item_id, [parts.get((item_id, day), Counter())[label] for day in days], label)
        for item_id in shown
        for label in sorted({label for day in days for label in parts.get((item_id, day), ())}, key=fold)
    ]
    without_limit: list[list[Cell]] = [[items[id_].name, len(people)] for id_, people in unlimited.items() if people]
    return Report(
        [(item.name, figures[-1]) for item, figures in zip(shown.values(), by_item, strict=True)][:6],
        _charts(shown, days, totals, parts, crowd),
        [
            Table("split", _("In detail"), [_("Item"), crowd.title, *headings], split, note=crowd.note),
            Table("items", _("By item"), [_("Item"), *headings], by_item),
            Table(
                "unlimited",
                _("Without a limit"),
                [_("Item"), _("People")],
                without_limit,
                note=_("These people may take as many as they like, so the figures above leave that out."),
            ),
        ],
        "" if by_item or without_limit else _("Nobody is due a meal or any other item that is used up."),
    )


def _charts(
    items: Mapping[int, Item],
    days: list[date | None],
    totals: Mapping[Key, int],
    parts: Mapping[Key, Counter[str]],
    crowd: Crowd,
) -> list[Chart]:
    by_day = [(item.name, [totals.get((item_id, day), 0) for day in days]) for item_id, item in items.items()]
    by_item = [sum((parts.get((item_id, day), Counter()) for day in days), Counter[str]()) for item_id in items]
    by_label = [(label, [each[label] for each in by_item]) for label in sorted(set().union(*by_item))]
    return [
        Chart(_("Due by day"), "columns", [day_or_any(day) for day in days], largest_series(by_day)),
        Chart(crowd.title, "bars", [item.name for item in items.values()], largest_series(by_label)),
    ]
