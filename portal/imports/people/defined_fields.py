"""Reads a list's columns into the extra fields that the festival has defined."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from portal.core import clock
from portal.core.fields import tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.extra_fields.models import ValueType
from portal.extra_fields.values import Definition, Definitions, read_date
from portal.imports.people.columns import Column
from portal.imports.people.entries import Entry
from portal.imports.people.exported import FIELD_MARK
from portal.imports.people.reading import PeopleList
from portal.imports.people.vocabulary import Target
from portal.imports.tables.dates import DateOrder, order_of, read_birth_date, split_date
from portal.imports.tables.findings import RowProblem, ask_date_order
from portal.imports.tables.table import Table


def by_column(defined: Definitions, columns: Sequence[Column], chosen: Mapping[str, str]) -> dict[Column, Definition]:
    """Returns the field that each column fills: the one chosen for its title, or else the one that it is named as.

    A column that is read as something else, such as a role, fills a field of its name as well.
    """
    labels = {title.casefold(): label for title, label in chosen.items() if label}
    found = {}
    for column in columns:
        label = labels.get(column.title.casefold()) if column.target is Target.FIELD else None
        definition = defined.find(label or "") or defined.find(column.title.removeprefix(FIELD_MARK))
        if definition and column.target not in (Target.IGNORE, Target.OWN_ID, Target.IDENTIFIER):
            found[column] = definition
    # In our own export, "Role" is the role, and a field of that name has a column of its own.
    is_ours = any(column.target is Target.OWN_ID for column in columns)
    own = {definition for column, definition in found.items() if column.target is Target.FIELD}
    return {
        column: each for column, each in found.items() if column.target is Target.FIELD or not (is_ours or each in own)
    }


def read(people: PeopleList, table: Table, filled: Mapping[Column, Definition], order: DateOrder | None) -> None:
    """Gives the entries' values their fields' labels and types. One that does not fit is kept, with a remark."""
    rows = {row.number: row for row in table.rows} if filled else {}
    cells: dict[Column, list[tuple[Entry, str]]] = {column: [] for column in filled}
    for column, texts in cells.items():
        title = column.title.removeprefix(FIELD_MARK)
        for entry in people.entries:
            text = entry.fields.pop(title, None)
            if text is None and column.target is not Target.FIELD and entry.row in rows:
                text = tidy_text(unguard_cell(rows[entry.row].cell(column.index)))
            if text:
                texts.append((entry, text))
    for column, texts in cells.items():
        _read_column(people, column, filled[column], texts, order)


def _read_column(
    people: PeopleList, column: Column, definition: Definition, texts: list[tuple[Entry, str]], answer: DateOrder | None
) -> None:
    is_date = definition.field_type is ValueType.DATE
    told = order_of({text for _entry, text in texts}, dates_only=True) if is_date else None

    @cache
    def value_of(text: str) -> tuple[Any, bool]:
        value = definition.tidied(_as_date(text, told or answer) if is_date else text)
        return value, not definition.strays_in(value)

    strays = []
    for entry, text in texts:
        value, fits = value_of(text)
        if value is not None:
            entry.fields[definition.label] = value
        if not fits:
            strays.append((entry.row, text))
    if strays:
        examples = ", ".join(_("“%(text)s”", text=text[:40]) for text in list(dict.fromkeys(dict(strays).values()))[:5])
        message = _(
            "These do not fit %(name)s, and are kept as written: %(values)s.", name=definition.label, values=examples
        )
        people.remarks.append(RowProblem([row for row, _text in strays], column.title, message))
    swappable = [entry.row for entry, text in texts if _is_swappable(text)] if is_date and not told else []
    if swappable and all(question.option != "date_order" for question in people.questions):
        people.questions.append(ask_date_order(answer, _("Keep them as they are written")))
        people.questions[-1].rows = swappable


def _is_swappable(text: str) -> bool:
    return _as_date(text, None) == text != _as_date(text, DateOrder.DAY_FIRST)


def _as_date(text: str, order: DateOrder | None) -> str:
    """Returns the date as YYYY-MM-DD. Where it is none, or could be either of two, the text stays."""
    if not order:
        with suppress(ValueError):
            return read_date(text)
    days = {_day(text, each) for each in ([order] if order else DateOrder)} - {None}
    return str(days.pop()) if len(days) == 1 else text


def _day(text: str, order: DateOrder) -> date | None:
    with suppress(ValueError):
        return split_date(text, order, dates_only=True)[0]
    with suppress(ValueError):  # A year before any festival's.
        return read_birth_date(text, order, clock.now().date())
    return None
