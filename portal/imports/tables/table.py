"""A file's cells as text, and the limits on them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid, too_large
from portal.imports.tables.encodings import ENCODINGS, CloseReading
from portal.imports.tables.findings import Skipped, SkipReason
from portal.imports.tables.options import Separator

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 250_000
MAX_COLUMNS = 300
MAX_CELL = 10_000
MAX_ROW_NUMBER = 2**21  # With the empty ones: a full spreadsheet, and an empty line after each row.
HEADER_WITHIN = 50  # How many rows may stand above the header.

_RULED = re.compile(r"```\w*|[-=_]{3,}")  # Lines that come along when a list is copied from a chat or a mail.

# How many of a row's cells are headers that the caller knows; 0 if the row cannot be its header.
HeaderScore = Callable[[Sequence[str]], int]


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Table:
    rows: list[Row]  # Without empty ones, and from below the header if there is one.
    header: Row | None = None
    header_rows: list[Row] = field(default_factory=list)  # The one or two rows that make the header.
    above: list[Row] = field(default_factory=list)  # Those above it.
    is_header_doubtful: bool = False  # No known word says that the first row is a header, or that it is not.
    is_typed: bool = False  # Its cells were made from typed lines.
    text: str | None = None  # A text file's content, if it may be typed lines rather than cells.
    ragged_from: int | None = None  # In delimited text, a cell at or past this index is one too many.
    encoding: str | None = None
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    separator: Separator | None = None
    hidden: list[int] = field(default_factory=list)  # The numbers of the rows that a workbook hides.
    skipped: list[Skipped] = field(default_factory=list)  # Titles, repeats of the header, and hidden rows if asked.
    close_readings: list[CloseReading] = field(default_factory=list)  # If in doubt: the encoding used, then others.

    def set_header(self, at: int) -> None:
        """Takes the row at this position for the header, and those above it for titles."""
        self.above, self.header, self.rows = self.rows[:at], self.rows[at], self.rows[at + 1 :]
        self.skipped += [Skipped.of(*row, SkipReason.TITLE) for row in self.above]

    @property
    def encoding_name(self) -> str | None:
        return self.encoding and ENCODINGS.get(self.encoding, self.encoding)

    @property
    def encodings(self) -> list[tuple[str, str]]:
        """Those that a user can choose from, with their names."""
        return list(ENCODINGS.items())

    @property
    def width(self) -> int:
        return max((len(row.cells) for row in (*self.rows, *filter(None, [self.header]))), default=0)


def collect(records: Iterable[Sequence[str]], most_rows: int = MAX_ROWS) -> list[Row]:
    """Trims the cells, drops empty rows, and stops at the first that is past a limit."""
    rows: list[Row] = []
    for number, record in enumerate(records, 1):
        if number > MAX_ROW_NUMBER:
            raise too_many_rows()
        if not any(record):
            continue
        cells = [cell.strip() for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if not cells or (len(cells) == 1 and _RULED.fullmatch(cells[0])):
            continue
        if len(cells) > MAX_COLUMNS:
            raise too_many_columns()
        if max(map(len, cells)) > MAX_CELL:
            raise cell_too_long(number)
        if len(rows) > most_rows + HEADER_WITHIN:
            raise too_many_rows()
        rows.append(Row(number, cells))
    return rows


def no_list(message: str) -> Problem:
    return invalid("file", message, "not_a_list")


class TooManyRows(Problem):
    """A caller that set a lower limit words it itself."""


def too_many_rows() -> TooManyRows:
    problem = too_large("file", _("A list can have at most 250,000 rows. Split the file."))
    return TooManyRows(problem.status, problem.code, problem.message, problem.errors)


def too_many_columns() -> Problem:
    return too_large("file", _("A list can have at most 300 columns."))


def cell_too_long(number: int) -> Problem:
    message = _("Row %(row)s has a cell of more than 10,000 characters. Is a closing quote missing?", row=number)
    return too_large("file", message)
