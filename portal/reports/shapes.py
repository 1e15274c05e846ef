"""What a report is made of. A page and a spreadsheet show the same tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from portal.core.i18n.translation import _

MOST_SERIES = 8
MOST_BARS = 20


class Person(NamedTuple):
    """A name that a page links to its owner. The id is None once they are deleted."""

    id: int | None
    name: str


class Percent(int):
    pass


Cell = str | int | float | Decimal | date | datetime | Person | None
Label = str | date | datetime


@dataclass
class Table:
    key: str  # Names it in an export's address.
    title: str
    headings: Sequence[Label]
    rows: Iterable[Sequence[Cell]]  # A list in a report. An export of a long list reads them as it writes.
    total: Sequence[Cell] | None = None  # Not exported, so that a column can be summed.
    note: str = ""
    if_empty: str = ""  # Without this, an empty table is left off the page.
    is_main: bool = False  # What a CSV file of the report holds, if not the first table.


class Series(NamedTuple):
    name: str
    values: Sequence[int | None]
    tone: str = ""  # "good", "bad" or "rest". Any colour if empty.


@dataclass
class Chart:
    title: str
    kind: Literal["columns", "bars", "lines"]  # Columns and bars are stacked.
    labels: Sequence[Label]
    series: Sequence[Series]


@dataclass
class Report:
    figures: Sequence[tuple[str, Cell]]
    charts: Sequence[Chart]
    tables: Sequence[Table]
    nothing: str = ""  # Why there is nothing to show, if so.


def percent(part: int, whole: int) -> Percent | None:
    """Rounds to the nearest, but keeps 0 for none and 100 for all: a zone with one place left is not full."""
    if not whole:
        return None
    nearest = (200 * part + whole) // (2 * whole)
    return Percent(min(max(nearest, 1), 99) if 0 < part < whole else nearest)


def largest_series(values: Iterable[tuple[str, Sequence[int]]]) -> list[Series]:
    """Keeps a chart's largest series. More colours than this cannot be told apart, so the smallest are added up."""
    ranked = sorted(values, key=lambda pair: -sum(pair[1]))
    if len(ranked) <= MOST_SERIES:
        return [Series(*pair) for pair in ranked]
    rest = [sum(column) for column in zip(*(each for _name, each in ranked[MOST_SERIES - 1 :]), strict=True)]
    return [*(Series(*pair) for pair in ranked[: MOST_SERIES - 1]), Series(_("All others"), rest, "rest")]
