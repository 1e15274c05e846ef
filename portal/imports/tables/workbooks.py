"""Reads xlsx, xls and ods."""

import io
import re
import zipfile
import zlib
from datetime import datetime, time, timedelta

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from portal.core.problems import Problem, invalid, too_large
from portal.core.translation import _
from portal.imports.tables import table as tables
from portal.imports.tables.table import HeaderScore, Table, collect, no_list, split_header

_EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.
# A cell with a value right of column 300 (KN), or below row 259,999.
_FAR_RIGHT = re.compile(rb'c r="(?:[A-Z]{3}|[L-Z][A-Z]|K[O-Z])\d+"[^<>]*(?<!/)><[^/]')
_FAR_DOWN = re.compile(rb'c r="[A-Z]+(?:\d{7}|[3-9]\d{5}|2[6-9]\d{4})"[^<>]*(?<!/)><[^/]')


def read_workbook(data: bytes, score: HeaderScore, sheet: str | None) -> Table:
    try:
        if data.startswith(b"PK"):
            _check_size(data)
        return _first_list(CalamineWorkbook.from_filelike(io.BytesIO(data)), score, sheet)
    except PasswordError:
        raise no_list(_("The workbook is protected by a password. Save a copy without one.")) from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
        ValueError,
        OSError,
    ):
        raise _unreadable() from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # How the reader, written in Rust, meets some damaged files.
            raise _unreadable() from None
        raise


def _unreadable() -> Problem:
    return no_list(_("This is not a workbook that can be read. It may be damaged, or another kind of document."))


def _check_size(data: bytes) -> None:
    """Before the reader sees it, since that sets memory aside for every cell up to the furthest."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > tables.MAX_UNPACKED_BYTES:
            raise too_large("file", _("A workbook can be at most 500 MB when unpacked."))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as part:
                    chunk = b""
                    while more := part.read(2**22):
                        chunk = chunk[-200:] + more
                        if _FAR_RIGHT.search(chunk):
                            raise tables.too_many_columns()
                        if _FAR_DOWN.search(chunk):
                            raise tables.too_many_rows()


def _first_list(workbook: CalamineWorkbook, score: HeaderScore, chosen: str | None) -> Table:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if chosen and chosen not in names:
        raise invalid("sheet", _("The workbook's sheets are %(names)s.", names=", ".join(names)))
    best = Table([])
    for name in [chosen] if chosen else names:
        cells = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        table = split_header(collect([_as_text(value) for value in row] for row in cells), score)
        table.sheet, table.sheets = name, names
        if table.header and table.rows:
            return table
        best = max(best, table, key=_promise)
    return best


def _promise(table: Table) -> float:
    """An empty list under its header is likelier to be meant than a single line of notes."""
    return 1.5 if table.header else len(table.rows)


def _as_text(value: object) -> str:
    match value:
        case str():
            return value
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
