"""Finds the levels, accreditations and lists in the files, by their headers."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from portal.core.fields import tidy_line, tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.festivals.models import Festival
from portal.imports.levels import columns, mappings
from portal.imports.levels.columns import Column, LevelTarget, Meaning
from portal.imports.levels.models import Kind
from portal.imports.levels.options import MigrationOptions
from portal.imports.people.vocabulary import Target
from portal.imports.tables.findings import RowProblem, Skipped
from portal.imports.tables.reading import read_tables
from portal.imports.tables.refused_rows import PROBLEM_HEADER
from portal.imports.tables.table import Row, Table, no_list

MAX_SHEETS = 20
_NULLS = {"NULL", "\\N", "0000-00-00 00:00:00", "0000-00-00"}  # How database dumps write an empty cell.
_LEVEL = (LevelTarget.LEVEL, LevelTarget.LEVEL_ID)
_NEEDED: dict[Kind, list[tuple[Meaning, ...]]] = {
    Kind.LEVELS: [(Target.NAME, LevelTarget.LEVEL)],
    Kind.ACCREDITATIONS: [columns.NAMES, _LEVEL],
    Kind.LISTS: [(Target.NAME, LevelTarget.LIST), _LEVEL],
}


class Source(NamedTuple):
    name: str
    content: bytes


@dataclass(eq=False)
class Sheet:
    """One table of the files, how it is read, and what came of its rows."""

    name: str
    kind: Kind | None  # None if it is left out.
    table: Table
    columns: list[Column]
    chosen: dict[str, Meaning]  # What the user has said of columns, now or earlier, by title in lower case.
    problems: list[RowProblem] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    passed_over: int = 0  # Rows that are deleted, or of another festival.

    @property
    def missing(self) -> list[str]:
        meanings = {each.target for each in self.columns}
        return [each[0] for each in _NEEDED[self.kind] if meanings.isdisjoint(each)] if self.kind else []

    @property
    def left_out(self) -> list[str]:
        header = self.table.header or Row(0, [])
        ignored = (each for each in self.columns if each.target is Target.IGNORE and header.cell(each.index))
        return [each.title for each in ignored if each.title != PROBLEM_HEADER]

    @property
    def codes_left_out(self) -> list[str]:
        """The titles of the columns that may hold the codes of old badges, and are not read as such."""
        if self.kind is not Kind.ACCREDITATIONS:
            return []
        return [each.title for each in self.columns if columns.may_hold_codes(self.table, each)]

    @property
    def is_of_refused_rows(self) -> bool:
        return any(each.title == PROBLEM_HEADER for each in self.columns)

    @property
    def refused(self) -> int:
        return len({number for problem in self.problems for number in problem.rows})

    def place(self, row: int) -> str:
        return _("%(file)s, row %(row)s", file=self.name, row=row)

    def lines(self) -> Iterator["Line"]:
        read = {each.target: each.index for each in reversed(self.columns) if each.target is not Target.IGNORE}
        for row in self.table.rows:
            cells = ((meaning, tidy_text(unguard_cell(row.cell(index)))) for meaning, index in read.items())
            yield Line(self, row, {meaning: text for meaning, text in cells if text})


class Line(NamedTuple):
    sheet: Sheet
    row: Row
    cells: dict[str, str]  # By meaning, without the empty ones.


def read_sheets(festival: Festival, sources: Sequence[Source], options: MigrationOptions) -> list[Sheet]:
    sheets, seen = [], Counter[str]()
    for source in sources:
        try:
            tables = list(_tables_in(source, options))
        except Problem as problem:
            raise Problem(problem.status, problem.code, f"{source.name}: {problem.message}") from None
        for name, table in tables:
            seen[name] += 1
            sheets.append(_sheet_from(festival, name if seen[name] == 1 else f"{name} ({seen[name]})", table, options))
    if not sheets:
        raise invalid("file", _("The files have no rows."), "empty_file")
    _refuse_unknown_names(sheets, options)
    return sheets


def _tables_in(source: Source, options: MigrationOptions) -> Iterator[tuple[str, Table]]:
    for table in read_tables(io.BytesIO(source.content), columns.score, options):
        if len(table.sheets) > MAX_SHEETS:
            raise no_list(_("A workbook can have at most %(limit)s sheets.", limit=MAX_SHEETS))
        if table.rows:  # The lists of a festival that has none are empty.
            yield f"{source.name}, {table.sheet}" if table.sheets[1:] else source.name, table


def _sheet_from(festival: Festival, name: str, table: Table, options: MigrationOptions) -> Sheet:
    is_a_note = table.header is None and len(table.sheets) > 1
    if table.header is None:  # Headers that we do not know, of which the user can say what they mean.
        table.header, table.rows = table.rows[0], table.rows[1:]
    table.rows = [row if _NULLS.isdisjoint(row.cells) else _without_nulls(row) for row in table.rows]
    guessed = columns.guess(table)
    given = {tidy_line(title).casefold(): meaning for title, meaning in options.mapping.items()}
    titles = [each.title.casefold() for each in guessed]
    chosen = {title: each for title in titles if (each := given.get(f"{name.casefold()}/{title}", given.get(title)))}
    displaced = set(chosen.values()) - columns.ANY_NUMBER
    chosen = {
        title: each for title, each in mappings.recall(festival, guessed).items() if each not in displaced
    } | chosen
    found = columns.remapped(guessed, chosen)
    asked = options.tables.get(name, "ignore" if is_a_note and not chosen else None)
    if asked == "ignore":
        return Sheet(name, None, table, found, chosen)
    kind = Kind(asked) if asked else columns.kind_of(name, found)
    return Sheet(name, kind, table, columns.as_read_in(kind, found), chosen)


def _without_nulls(row: Row) -> Row:
    return Row(row.number, ["" if cell in _NULLS else cell for cell in row.cells])


def _refuse_unknown_names(sheets: Sequence[Sheet], options: MigrationOptions) -> None:
    if unknown := options.tables.keys() - {sheet.name for sheet in sheets}:
        names = "; ".join(sheet.name for sheet in sheets)
        raise invalid("tables", _("There is no table %(name)s among: %(names)s.", name=min(unknown), names=names))
    titles = {
        title.casefold()
        for sheet in sheets
        for each in sheet.columns
        for title in (each.title, f"{sheet.name}/{each.title}")
    }
    if unknown := {title for title in options.mapping if tidy_line(title).casefold() not in titles}:
        raise invalid("mapping", _("The list has no column called %(title)s.", title=min(unknown)))
