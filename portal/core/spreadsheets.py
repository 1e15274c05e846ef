"""Text on its way into and out of spreadsheets, so that no cell runs as a formula or loses its zeros."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER_LIKE = re.compile(r"0\d+|\d{12,}|\+\d[\d ]*|\d+[eE]\d+")
_AS_TEXT = re.compile(r'="([^"]*)"')


def guard_cell(text: str) -> str:
    """For CSV, where a spreadsheet guesses each cell's type."""
    return f"'{text}" if _FORMULA.match(text) or _NUMBER_LIKE.fullmatch(text.lstrip("'")) else text


def unguard_cell(text: str) -> str:
    """Undoes `guard_cell`, and the ="00123" that other programs write."""
    if text.startswith("'") and guard_cell(text[1:]) == text:
        return text[1:]
    wrapped = text.startswith("=") and _AS_TEXT.fullmatch(text)
    return wrapped[1] if wrapped else text


def csv_lines(rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, without which Excel misreads accents."""
    yield "\ufeff".encode()
    line = io.StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow(map(guard_cell, row))
        yield line.getvalue().encode(errors="replace")
        line.seek(0)
        line.truncate()
