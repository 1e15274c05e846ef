"""Tells a file's kind by its content, and reads it."""

import re
from collections.abc import Iterator
from typing import IO

from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid, too_large
from portal.imports.tables import table as tables
from portal.imports.tables.delimited import read_delimited
from portal.imports.tables.encodings import decode
from portal.imports.tables.findings import Skipped, SkipReason
from portal.imports.tables.options import Separator, TableOptions
from portal.imports.tables.table import HeaderScore, Table, no_list
from portal.imports.tables.workbooks import read_sheets, read_workbook

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|head|body|meta)|\{\\rtf|\{\s*"|\[\s*[{\["])', re.IGNORECASE)


def read_table(
    file: IO[bytes],
    score: HeaderScore,
    encoding: str | None = None,
    sheet: str | None = None,
    *,
    separator: Separator | None = None,
    skip_hidden: bool = False,
    most_rows: int = tables.MAX_ROWS,
    keep_titles: bool = False,
) -> Table:
    """Reads a text file, or the first sheet that holds a list. It stops as soon as there are more than `most_rows`.

    With `keep_titles`, a file is not empty if rows stand above its header: they may be the list.
    """
    data = _content(file)
    if data.startswith(_WORKBOOKS):
        table = read_workbook(data, score, sheet, most_rows)
    else:
        table = _read_text(data, score, encoding, separator, most_rows)
    if len(table.rows) > most_rows:
        raise tables.too_many_rows()
    if not table.rows and not (table.above and keep_titles):
        raise empty(table)
    return _without_hidden(table) if skip_hidden else table


def read_tables(file: IO[bytes], score: HeaderScore, options: TableOptions) -> Iterator[Table]:
    """Reads a text file, or the chosen sheet, or else each visible sheet in turn, empty ones too."""
    data, rows = _content(file), 0
    if data.startswith(_WORKBOOKS):
        found = read_sheets(data, score, options.sheet, tables.MAX_ROWS)
    else:
        found = (each for each in [_read_text(data, score, options.encoding, options.separator, tables.MAX_ROWS)])
    for table in found:
        if (rows := rows + len(table.rows)) > tables.MAX_ROWS:
            raise tables.too_many_rows()
        yield _without_hidden(table) if options.skip_hidden else table


def empty(table: Table) -> Problem:
    message = _("The file has a header but no rows.") if table.header else _("The file is empty.")
    return invalid("file", message, "empty_file")


def _content(file: IO[bytes]) -> bytes:
    data = file.read(tables.MAX_BYTES + 1)
    if len(data) > tables.MAX_BYTES:
        raise too_large("file", _("A list can be at most 50 MB."))
    if data.startswith(b"%PDF"):
        raise no_list(_("This is a PDF, not a list. Use the spreadsheet that it was made from."))
    if data.startswith(_PICTURES):
        raise no_list(_("This is a picture, not a list."))
    return data


def _read_text(
    data: bytes, score: HeaderScore, encoding: str | None, separator: Separator | None, most_rows: int
) -> Table:
    text, used, close_readings = decode(data, encoding)
    text = text.rstrip("\x00\x1a")  # Some old programs pad a file, or mark its end.
    sample = text[:20_000]
    if not text.strip(' \t\r\n,;"'):
        return Table([])
    if len(_BINARY.findall(sample)) * 100 > max(len(sample), 200):
        raise no_list(_("This is not a list: it is neither text nor a workbook. Save it as CSV or xlsx."))
    if _MARKUP.match(sample):
        raise no_list(
            _("This is HTML, XML, RTF or JSON, not a list. Open it in a spreadsheet and save it as CSV or xlsx.")
        )
    table = read_delimited(text, score, separator, most_rows)
    table.encoding, table.close_readings = used, close_readings
    return table


def _without_hidden(table: Table) -> Table:
    hidden = set(table.hidden)
    table.skipped += [Skipped.of(*row, SkipReason.HIDDEN) for row in table.rows if row.number in hidden]
    table.rows = [row for row in table.rows if row.number not in hidden]
    return table
