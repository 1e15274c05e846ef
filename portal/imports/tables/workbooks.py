"""Reads xlsx, xls and ods."""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Any

from portal.core.files import archives
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid, too_large
from portal.imports.tables import table as tables
from portal.imports.tables import workbook_cells
from portal.imports.tables.headers import is_cover, split_header
from portal.imports.tables.table import HeaderScore, Table, collect, no_list

# A cell with a value right of column 300 (KN), or below row 259,999.
_FAR_RIGHT = re.compile(rb'c r="(?:[A-Z]{3}|[L-Z][A-Z]|K[O-Z])\d+"[^<>]*(?<!/)><[^/]')
_FAR_DOWN = re.compile(rb'c r="[A-Z]+(?:\d{7}|[3-9]\d{5}|2[6-9]\d{4})"[^<>]*(?<!/)><[^/]')
_ODS_MANIFEST = "META-INF/manifest.xml"
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
_ENCRYPTED_XLS = re.compile(rb"\x09\x08\x10\x00\x00\x06\x05\x00.{12}(\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)
_COVER_NAME = re.compile(
    r"(general )?info(s|rmations?|rmatie|rmationen|rmacion)?|cover( sheet| page)?|read ?me|instruc\w+|help|notes|about"
    r"|example|deckblatt|anleitung|hinweise|beispiel|voorblad|uitleg|toelichting|voorbeeld|mode d'emploi|page de garde"
    r"|portada|forside|veiledning|vejledning|instruktioner"
)


def read_workbook(data: bytes, score: HeaderScore, sheet: str | None, most_rows: int) -> Table:
    """Reads the chosen sheet, or else the first that holds a list."""
    best = Table([])
    with closing(read_sheets(data, score, sheet, most_rows)) as sheets:
        for table in sheets:
            if table.header and table.rows and not is_named_as_cover(table):
                return table
            best = max(best, table, key=_promise)
    return best


def read_sheets(data: bytes, score: HeaderScore, chosen: str | None, most_rows: int) -> Generator[Table, None, None]:
    """Reads the chosen sheet, or else each visible one."""
    _check(data)
    with closing(_read_apart(data, chosen, most_rows)) as lines:
        names = next(lines)
        if chosen and chosen not in names:
            raise invalid("sheet", _("The workbook's sheets are %(names)s.", names=", ".join(names)))
        for name in [chosen] if chosen else names:
            table = split_header(collect(iter(lines.__next__, None), most_rows), score)
            hidden = set(next(lines))
            table.sheet, table.sheets = name, names
            table.hidden = [row.number for row in table.rows if row.number in hidden]
            yield table


def _check(data: bytes) -> None:
    if not data.startswith(b"PK"):
        if _ENCRYPTED_XLSX in data or _ENCRYPTED_XLS.search(data):
            raise _protected()
        return
    try:
        _check_size(data)
    except (archives.TooManyFiles, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise _unreadable() from None


def _protected() -> Problem:
    return no_list(_("The workbook is protected by a password. Save a copy without one."))


def _unreadable() -> Problem:
    return no_list(_("This is not a workbook that can be read. It may be damaged, or another kind of document."))


def _check_size(data: bytes) -> None:
    """Names the limit that is passed, where the reader would only run out of memory or time."""
    with archives.open_zip(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > tables.MAX_UNPACKED_BYTES:
            raise too_large("file", _("A workbook can be at most 500 MB when unpacked."))
        for part in archive.infolist():
            if part.flag_bits & 1 or (part.filename == _ODS_MANIFEST and _is_encrypted_ods(archive)):
                raise _protected()
            if not archives.is_ordinary(part):
                raise _unreadable()
            _check_part(archive, part)


def _is_encrypted_ods(archive: zipfile.ZipFile) -> bool:
    if not archives.is_ordinary(archive.getinfo(_ODS_MANIFEST)):
        return False
    with archive.open(_ODS_MANIFEST) as manifest:
        return b"encryption-data" in manifest.read(2**16)


def _check_part(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    is_sheet = part.filename.startswith("xl/worksheets/") and part.filename.endswith(".xml")
    left, chunk = part.file_size, b""
    part.file_size += 1  # `zipfile` stops at the size that a part claims, and the reader does not.
    with archive.open(part) as content:
        while more := content.read(2**22):
            left, chunk = left - len(more), chunk[-200:] + more
            if is_sheet and _FAR_RIGHT.search(chunk):
                raise tables.too_many_columns()
            if is_sheet and _FAR_DOWN.search(chunk):
                raise tables.too_many_rows()
    if left < 0:
        raise _unreadable()


def _read_apart(data: bytes, sheet: str | None, most_rows: int) -> Generator[Any, None, None]:
    """The lines of `workbook_cells`, which is stopped as soon as no more are wanted."""
    arguments = [(sheet or "")[:1000], tables.MAX_CELL, most_rows + tables.HEADER_WITHIN]
    command = [sys.executable, "-m", workbook_cells.__name__, json.dumps(arguments)]
    root = Path(workbook_cells.__file__).parents[3]  # So that it finds this copy of the package.
    with tempfile.TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        with subprocess.Popen(
            command, cwd=root, stdin=file, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as reader:
            try:
                for line in reader.stdout or ():
                    if not line.endswith(b"\n"):
                        break
                    if isinstance(value := json.loads(line), str):
                        raise _refusal(value)
                    yield value
                raise _refusal("MemoryError" if reader.wait() < 0 else "")
            finally:
                reader.kill()


def _refusal(error: str) -> Problem:
    if error == "PasswordError":
        return _protected()
    if error == workbook_cells.TooManyRows.__name__:
        return tables.too_many_rows()
    if error != "MemoryError":
        return _unreadable()
    message = _(
        "Reading this workbook takes more than 1 GB of memory or a minute. "
        "Delete any cells far from the list, or save the list as CSV."
    )
    return too_large("file", message)


def is_named_as_cover(table: Table) -> bool:
    return _COVER_NAME.fullmatch(fold(table.sheet or "").strip()) is not None


def _promise(table: Table) -> float:
    """An empty list under its header is likelier to be meant than a single line of notes, or a cover."""
    if table.rows and (is_cover(table) or is_named_as_cover(table)):
        return 1.75 if table.header else 0.5
    return 1.5 if table.header else len(table.rows)
