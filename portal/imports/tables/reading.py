"""Tells a file's kind by its content, and reads it."""

import re
from typing import IO

from portal.core.i18n.translation import _
from portal.core.problems import invalid, too_large
from portal.imports.tables import table as tables
from portal.imports.tables.delimited import read_delimited
from portal.imports.tables.encodings import decode
from portal.imports.tables.options import Separator
from portal.imports.tables.table import HeaderScore, Table, no_list
from portal.imports.tables.workbooks import read_workbook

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
) -> Table:
    data = file.read(tables.MAX_BYTES + 1)
    if len(data) > tables.MAX_BYTES:
        raise too_large("file", _("A list can be at most 50 MB."))
    if data.startswith(b"%PDF"):
        raise no_list(_("This is a PDF, not a list. Use the spreadsheet that it was made from."))
    if data.startswith(_PICTURES):
        raise no_list(_("This is a picture, not a list."))
    table = read_workbook(data, score, sheet) if data.startswith(_WORKBOOKS) else _read_text(data, score, encoding)
    if len(table.rows) > tables.MAX_ROWS:
        raise tables.too_many_rows()
    if not table.rows:
        message = _("The file has a header but no rows.") if table.header else _("The file is empty.")
        raise invalid("file", message, "empty_file")
    return table


def _read_text(data: bytes, score: HeaderScore, encoding: str | None) -> Table:
    text, used = decode(data, encoding)
    text = text.rstrip("\x00\x1a")  # Some old programs pad a file, or mark its end.
    sample = text[:20_000]
    if not text.strip(' \t\r\n,;"'):
        return Table([])
    if len(_BINARY.findall(sample)) * 100 > len(sample):
        raise no_list(_("This is not a list: it is neither text nor a workbook. Save it as CSV or xlsx."))
    if _MARKUP.match(sample):
        raise no_list(
            _("This is HTML, XML, RTF or JSON, not a list. Open it in a spreadsheet and save it as CSV or xlsx.")
        )
    table = read_delimited(text, score)
    table.encoding = used
    return table
