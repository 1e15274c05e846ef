"""Reads CSV, TSV and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.imports.tables import table as tables
from portal.imports.tables.headers import split_header
from portal.imports.tables.options import Separator
from portal.imports.tables.table import HeaderScore, Table, collect, no_list

_ONE_COLUMN = "\x1f"  # A separator that no list holds.
_SEPARATORS = {
    _ONE_COLUMN: Separator.NONE,
    "\t": Separator.TAB,
    ";": Separator.SEMICOLON,
    ",": Separator.COMMA,
    "|": Separator.BAR,
}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_LONGEST_RECORD = tables.MAX_COLUMNS * (tables.MAX_CELL + 3)
_END = "\x1eend\x1e."


def read_delimited(
    text: str, score: HeaderScore, chosen: Separator | None = None, most_rows: int = tables.MAX_ROWS
) -> Table:
    separator = next((character for character, name in _SEPARATORS.items() if name is chosen), None)
    if (declared := _DECLARED.match(text)) and declared[1] not in '"\r ':
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or max(_SEPARATORS, key=lambda each: _fitness(text[:200_000], each, score))
    table = split_header(collect(_records(text, separator), most_rows), score)
    table.separator = _SEPARATORS.get(separator)
    if table.header:
        first, last = table.header_rows[0].number, table.header.number
        table.ragged_from = max(map(len, islice(_parse(text, separator), first - 1, last)))
    if table.header is None or len(table.header.cells) == 1:
        table.text = text
    return table


def _parse(text: str, separator: str) -> Iterator[list[str]]:
    """A row of millions of cells is stopped before it is split, which would take a gigabyte."""
    length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        for line in io.StringIO(text, newline=None):
            if (length := length + len(line)) > _LONGEST_RECORD:
                if length > len(line) or line.count(separator) >= tables.MAX_COLUMNS:
                    raise tables.too_many_columns()
                raise csv.Error
            yield line

    for record in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
        length = 0
        yield record


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """A quote that is never closed swallows the rest of the file, and the end mark with it."""
    number = 0
    try:
        for number, record in enumerate(_parse(f"{text}\n{_END}", separator), 1):
            if record and record[-1].endswith(_END):
                if record != [_END]:
                    raise _unclosed(number)
                return
            yield record
    except csv.Error:
        raise tables.cell_too_long(number + 1) from None


def _unclosed(number: int) -> Problem:
    return no_list(_('Row %(row)s opens a quote (") that is never closed. Close or remove it.', row=number))


def _fitness(sample: str, separator: str, score: HeaderScore) -> tuple[int, int, int]:
    """Most known headers first; then most rows of one width; then most columns."""
    records: list[list[str]] = []
    with suppress(csv.Error):  # What was read until then will do.
        records.extend(islice(filter(any, _parse(sample, separator)), tables.HEADER_WITHIN))
    scores = [score([cell.strip() for cell in record[: tables.MAX_COLUMNS]]) for record in records]
    known = max(scores, default=0)
    if known and len(records[scores.index(known)]) == 1:
        return known, 0, 0  # A header of one column: a comma below it is part of a name.
    [(width, rows)] = Counter(map(len, records)).most_common(1) or [(0, 0)]
    if known and separator != "," and width > 1 and len(records[scores.index(known)]) == width:
        known += tables.MAX_COLUMNS  # Commas can stand in a header, as in "Name, Vorname". The others hardly do.
    commas_in_names = separator == "," and not known and "@" not in sample and not re.search(r",\S", sample)
    return known, 0 if width == 1 or commas_in_names else rows, 0 if commas_in_names else width
