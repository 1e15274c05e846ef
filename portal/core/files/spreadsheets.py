"""Text on its way into and out of spreadsheets, so that no cell runs as a formula or loses its zeros."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple

Value = str | int | float | Decimal | date | datetime | None  # A datetime is a clock reading, without a zone.

ROWS_IN_A_SHEET = 1_048_575  # Excel's limit, less the header.
_CHUNK_BYTES = 2**16
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER_LIKE = re.compile(r"0\d+|\d{12,}|\+\d[\d ]*|\d+[eE]\d+")
_AS_TEXT = re.compile(r'="([^"]*)"')
_FORMATS = {str: "@", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", Decimal: "#,##0.00"}


class Sheet(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]


def guard_cell(text: str) -> str:
    """Keeps a CSV cell from being read as a formula or a number, as a spreadsheet guesses each cell's type."""
    return f"'{text}" if _FORMULA.match(text) or _NUMBER_LIKE.fullmatch(text.lstrip("'")) else text


def unguard_cell(text: str) -> str:
    """Undoes `guard_cell`, and the ="00123" that other programs write."""
    if text.startswith("'") and guard_cell(text[1:]) == text:
        return text[1:]
    wrapped = text.startswith("=") and _AS_TEXT.fullmatch(text)
    return wrapped[1] if wrapped else text


def field_text(value: object) -> str:
    """Returns what an extra field holds, as the text of one cell."""
    if isinstance(value, list):
        return "; ".join(map(field_text, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def csv_lines(rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """Yields CSV in UTF-8 with a byte-order mark, without which Excel misreads accents."""
    lines = io.StringIO()
    lines.write("\ufeff")
    writer = csv.writer(lines)
    for row in rows:
        writer.writerow([guard_cell(cell) if isinstance(cell, str) else cell for cell in row])
        if lines.tell() > _CHUNK_BYTES:
            yield lines.getvalue().encode(errors="replace")
            lines.seek(0)
            lines.truncate()
    yield lines.getvalue().encode(errors="replace")


def xlsx_chunks(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """Rows go to the disk as they come, so memory does not grow with them."""
    from xlsxwriter import Workbook  # Late, as most web workers never need it.

    with tempfile.TemporaryDirectory(prefix="stagedoor-export-") as folder, tempfile.TemporaryFile(dir=folder) as file:
        with Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as workbook:
            for sheet in sheets:
                _add_sheet(workbook, sheet)
        file.seek(0)
        yield from iter(partial(file.read, _CHUNK_BYTES), b"")


def _add_sheet(workbook: Any, sheet: Sheet) -> None:
    """What does not fit one sheet goes on in the next."""
    formats = {kind: workbook.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
    bold, rows = workbook.add_format({"bold": True, "num_format": "@"}), iter(sheet.rows)
    title = re.sub(r"[\[\]:*?/\\']", " ", sheet.title)[:27].strip()
    for part in count(1):
        worksheet, number = workbook.add_worksheet(title if part == 1 else f"{title} {part}"), 0
        worksheet.freeze_panes(1, 0)
        worksheet.set_column(0, len(sheet.headings) - 1, 20)
        for column, heading in enumerate(sheet.headings):
            _write_text(worksheet, 0, column, heading, bold)
        for number, row in enumerate(islice(rows, ROWS_IN_A_SHEET), 1):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    _write_text(worksheet, number, column, cell, formats[str])
                elif cell is not None:
                    worksheet.write(number, column, cell, formats.get(type(cell)))
        worksheet.autofilter(0, 0, number, len(sheet.headings) - 1)
        if number < ROWS_IN_A_SHEET:
            return


def _write_text(worksheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """A text cell needs no guard, except against an import that would take one off."""
    if text.startswith(("'", "=")) and unguard_cell(text) != text:
        text = guard_cell(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this into the file as markup.
        worksheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        worksheet.write_string(row, column, text, style)
