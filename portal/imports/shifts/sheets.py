"""Opens a plan's sheets, and fills in the day or the section that a sheet's name or its subheadings give."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO

from portal.core.fields import tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.imports.people.nobody import heading_in
from portal.imports.shifts.columns import (
    PlanColumn,
    PlanTarget,
    guess_columns,
    has_times,
    header_score,
    is_plan,
    remapped,
)
from portal.imports.shifts.times import names_a_day
from portal.imports.tables.options import TableOptions
from portal.imports.tables.reading import empty, read_tables
from portal.imports.tables.table import Row, Table
from portal.imports.tables.workbooks import is_named_as_cover

_UNNAMED = re.compile(r"(sheet|tabelle|blad|feuil(le)?|hoja|foglio|ark)\s*\d*", re.IGNORECASE)


@dataclass
class Sheet:
    table: Table
    guessed: list[PlanColumn]
    columns: list[PlanColumn]  # With the user's corrections.
    own_width: int  # The columns from here on are ours, not the file's.


def open_sheets(file: IO[bytes], options: TableOptions) -> list[Sheet]:
    """Returns each sheet that has rows."""
    tables = list(read_tables(file, header_score, options))
    if not (filled := [table for table in tables if table.rows]):
        raise empty(max(tables, key=lambda table: table.header is not None, default=Table([])))
    filled = [table for table in filled if not is_named_as_cover(table)] or filled
    return [_sheet_of(table, len(filled) > 1 or options.sheet is not None) for table in filled]


def plans_among(sheets: list[Sheet], mapping: Mapping[str, PlanTarget]) -> list[Sheet]:
    """Applies the user's choices to every sheet, and returns those that then hold a plan."""
    chosen = {tidy_line(title).casefold(): target for title, target in mapping.items()}
    if unknown := chosen.keys() - {column.title.casefold() for sheet in sheets for column in sheet.guessed}:
        raise invalid("mapping", _("The list has no column called %(title)s.", title=min(unknown)))
    for sheet in sheets:
        sheet.columns = remapped(sheet.guessed, chosen)
    return [sheet for sheet in sheets if is_plan(sheet.columns)]


def likeliest(sheets: list[Sheet]) -> Sheet:
    """Returns the sheet whose columns the user is shown: the first plan, or else the widest."""
    return next((sheet for sheet in sheets if is_plan(sheet.guessed)), max(sheets, key=lambda sheet: sheet.own_width))


def is_lone(row: Row, sheet: Sheet) -> bool:
    own = row.cells[: sheet.own_width]
    return own.count("") == len(own) - 1


def _sheet_of(table: Table, is_one_of_several: bool) -> Sheet:
    width = table.width
    if table.header is None and len(table.rows) > 1:  # Headers that we do not know, which the user can explain.
        table.set_header(next(n for n, row in enumerate(table.rows) if len(row.cells) * 2 > width))
    columns = guess_columns(table)
    sheet, targets, name = Sheet(table, columns, columns, width), {each.target for each in columns}, table.sheet or ""
    if not has_times(columns):
        return sheet
    if PlanTarget.DATE not in targets:
        over_all = [name, *(cell for row in table.above for cell in row.cells)]
        _add_column(sheet, "Date", PlanTarget.DATE, next(filter(names_a_day, reversed(over_all)), ""))
    if PlanTarget.SECTION not in targets:
        is_a_section = is_one_of_several and not names_a_day(name) and not _UNNAMED.fullmatch(name)
        _add_column(sheet, "Section", PlanTarget.SECTION, name if is_a_section else "")
    return sheet


def _add_column(sheet: Sheet, title: str, target: PlanTarget, first: str) -> None:
    """Adds a column that repeats the last subheading of its kind, if the sheet says anything of that kind."""
    table, text, cells = sheet.table, first, []
    for row in table.rows:
        if is_lone(row, sheet) and names_a_day(heading_in(row)) == (target is PlanTarget.DATE):
            text = heading_in(row)
        cells.append(text)
    if not any(cells) or table.header is None:
        return
    index = len(sheet.guessed)
    for row, cell in zip([table.header, *table.rows], [title, *cells], strict=True):
        row.cells.extend([*[""] * (index - len(row.cells)), cell])
    sheet.guessed.append(PlanColumn(index, title, target))
