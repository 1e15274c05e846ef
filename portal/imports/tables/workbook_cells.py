"""A program of its own: reads a workbook from standard input, and prints its cells as lines of JSON.

The reader sets memory aside for every cell up to the furthest, copies a shared text into each cell that shows it, and
aborts its process when memory runs out. So it runs here, under limits, and imports little of ours to start quickly.
"""

import io
import json
import resource
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import chain, islice
from typing import Any

from portal.imports.tables.number_formats import shown
from portal.imports.tables.sheet_looks import Look, look_of

MAX_MEMORY = 2**30
MAX_SECONDS = 60

_EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.


class TooManyRows(Exception):
    pass


def _lines(chosen: str, longest_cell: int, most_rows: int) -> Iterator[Any]:
    """The sheets' names; then for each sheet its rows, None, and the numbers of its hidden rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    data = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    yield names
    for name in [chosen] if chosen else names:
        sys.stdout.flush()  # What has been read so far may be enough.
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height > most_rows and _has_more_filled(sheet.iter_rows(), most_rows):
            raise TooManyRows
        look = look_of(data, name)
        if sheet.start:
            look.merged += sheet.merged_cell_ranges or ()
            yield from _merged(_as_shown(sheet.iter_rows(), sheet.start[1], look, longest_cell), look)
        del sheet
        yield None
        yield [row + 1 for row in look.hidden]


def _as_shown(rows: Iterable[Sequence[object]], margin: int, look: Look, longest: int) -> Iterator[list[str]]:
    special = {row for row, _column in chain(look.formats, look.texts)}
    for number, row in enumerate(rows):
        if number not in special:
            yield [] if row.count("") == len(row) else [""] * margin + [_as_text(value, longest) for value in row]
            continue
        cells = [""] * margin
        for column, value in enumerate(row, margin):
            text = look.texts.get((number, column)) if look.texts else None
            if isinstance(value, (int, float)) and not isinstance(value, bool):
                if abs(value) >= 10**_EXACT_DIGITS:
                    text = None
                elif code := look.formats.get((number, column)):
                    text = shown(value, code)
            cells.append(_as_text(text or value, longest))
        yield cells


def _merged(rows: Iterable[list[str]], look: Look) -> Iterator[list[str]]:
    """Repeats a merged cell in each of its rows that holds anything else."""
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _right) in look.merged:
        if bottom > top:
            starting.setdefault(top, []).append((column, bottom))
    reaching: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(rows):
        for column, (text, bottom) in reaching.items() if any(cells) else ():
            if number <= bottom and column < len(cells):
                cells[column] = text
        reaching |= {column: (cells[column], bottom) for column, bottom in starting.get(number, ()) if cells[column:]}
        yield cells


def _has_more_filled(rows: Iterable[Sequence[object]], most_rows: int) -> bool:
    """Counts the rows that hold something. That takes a tenth of the time of handing them over to be counted."""
    filled = (row for row in rows if row.count("") < len(row) and any(str(value).strip() for value in row))
    return next(islice(filled, most_rows, None), None) is not None


def _as_text(value: object, longest: int) -> str:
    match value:
        case str():
            return text if len(text := value.strip()) <= longest else "x" * (longest + 1)  # Enough to be refused.
        case bool():
            return str(value).upper()
        case int() | float() if abs(value) >= 10**_EXACT_DIGITS:
            return f"{value:.5E}"  # Its last digits are lost; show that, as the spreadsheet does.
        case int() | float():
            return f"{value:.{_EXACT_DIGITS}g}"
        case datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case time():
            return value.isoformat("minutes")
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _main() -> None:
    limits = {resource.RLIMIT_AS: MAX_MEMORY, resource.RLIMIT_CPU: MAX_SECONDS, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # It is lower already.
            resource.setrlimit(kind, (limit, limit))
    try:
        for line in _lines(*json.loads(sys.argv[1])):
            sys.stdout.write(json.dumps(line) + "\n")
    except BaseException as error:  # The reader is written in Rust, and meets some damaged files with a panic.
        sys.stdout.write(json.dumps(type(error).__name__) + "\n")


if __name__ == "__main__":
    _main()
