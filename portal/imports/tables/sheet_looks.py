"""How a sheet looks, which the reader of its values does not tell: number formats, errors, hidden and merged rows."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

Place = tuple[int, int]  # Row and column, from 0.
Attributes = dict[str, str]

_BUILT_IN_FORMATS = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%"}
_SAYS_NOTHING = re.compile(r"general|@|(\[[^\]]*\])?[dmyh].*", re.IGNORECASE)  # Dates are known by their values.
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*\bhidden=["'](?:1|true)["'][^<>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*\bt=["']e["'][^<>]*(?<!/)>""")
_ERROR_VALUE = re.compile(rb"v>(#[^<]{1,20})<")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{0,3})(\d{1,8})["']""")
_MOST_REPEATS = 300_000  # An ods repeats its last empty row and column up to the sheet's end.


@dataclass
class Look:
    formats: dict[Place, str] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)  # Where the file holds what the cell shows.
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # The first cell and the last.


def look_of(data: bytes, sheet: str) -> Look:
    """What cannot be found out is left plain: whether the file is damaged is for the reader of values to say."""
    look = Look()
    with suppress(Exception):
        if not data.startswith(b"PK"):
            _read_xls(data, sheet, look)
            return look
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as content:
                    _OdsSheet(sheet, look).read(content)
            else:
                _read_xlsx(archive, sheet, look)
    return look


def _read_xlsx(archive: zipfile.ZipFile, sheet: str, look: Look) -> None:
    """Searches the sheet's XML for the few tags that matter, as parsing it all would double the time."""
    formats = _xlsx_formats(archive)
    styled = re.compile(rb""" s=["'](%b)["'][^<>]*(?<!/)>""" % b"|".join(formats))
    with archive.open(_xlsx_part(archive, sheet)) as content:
        for xml in _whole_rows(content):
            if b"hidden=" in xml:
                look.hidden.update(place[0] for tag in _HIDDEN_ROW.finditer(xml) if (place := _place(tag[0])))
            for tag in styled.finditer(xml) if formats else ():
                place = _place(xml[xml.rfind(b"<", max(0, tag.start() - 200), tag.start()) : tag.end()])
                if place and place[1] >= 0:  # A row has a style too.
                    look.formats[place] = formats[tag[1]]
            for tag in _ERROR_CELL.finditer(xml) if b">#" in xml else ():
                if (place := _place(tag[0])) and (error := _ERROR_VALUE.search(xml, tag.end(), tag.end() + 10_000)):
                    look.texts[place] = error[1].decode()


def _whole_rows(content: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while more := content.read(2**22):
        rows, end, rest = (rest[-(2**22) :] + more).rpartition(b"row>")
        yield rows + end


def _place(tag: bytes) -> Place | None:
    found = _REFERENCE.search(tag)
    if found is None:
        return None
    column = 0
    for letter in found[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1


def _xlsx_part(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = (attributes for tag, attributes in _tags(archive, "xl/workbook.xml") if tag == "sheet")
    relation = next(each["id"] for each in sheets if each["name"] == sheet)
    relations = (attributes for _tag, attributes in _tags(archive, "xl/_rels/workbook.xml.rels"))
    target = next(each["Target"] for each in relations if each.get("Id") == relation)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """Returns the number formats by the styles that have one."""
    codes, styles, within = dict(_BUILT_IN_FORMATS), [], ""
    for tag, attributes in _tags(archive, "xl/styles.xml") if "xl/styles.xml" in archive.namelist() else ():
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif (within, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (within, tag) == ("cellXfs", "xf"):
            styles.append(codes.get(attributes.get("numFmtId", ""), "General"))
    return {b"%d" % style: code for style, code in enumerate(styles) if not _SAYS_NOTHING.fullmatch(code)}


def _tags(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Returns a small part's opening tags in order, without their namespaces."""
    tags: list[tuple[str, Attributes]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: tags.append(
        (tag.rpartition(":")[2], {name.rpartition(":")[2]: value for name, value in attributes.items()})
    )
    with archive.open(part) as content:
        parser.ParseFile(content)
    return tags


def _read_xls(data: bytes, name: str, look: Look) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheet = book.sheet_by_name(name)
    look.hidden = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                look.texts[row, column] = xlrd.error_text_from_code[sheet.cell_value(row, column)]
            elif kind == xlrd.XL_CELL_NUMBER:
                code = book.format_map[book.xf_list[sheet.cell_xf_index(row, column)].format_key].format_str
                if code and not _SAYS_NOTHING.fullmatch(code):
                    look.formats[row, column] = code


class _OdsSheet:
    """An ods holds the text that each cell shows, beside its value."""

    def __init__(self, name: str, look: Look) -> None:
        self._name, self._look = name, look
        self._is_inside = self._is_comment = False
        self._rows = self._columns = range(0)
        self._value = ""
        self._text: list[str] | None = None

    def read(self, content: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.ParseFile(content)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._is_inside = attributes.get("table:name") == self._name
        elif not self._is_inside:
            return
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._start_cell(attributes)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, self._rows.stop + repeats), range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self._look.hidden.update(self._rows[:_MOST_REPEATS])
        elif tag == "office:annotation":
            self._is_comment = True

    def _start_cell(self, attributes: Attributes) -> None:
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        self._columns = range(self._columns.stop, self._columns.stop + repeats)
        row, column = self._rows.start, self._columns.start
        if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self._look.merged.append(((row, column), (row + height - 1, column)))
        self._value = attributes.get("office:value", "")
        self._text = [] if self._value or attributes.get("calcext:value-type") == "error" else None

    def _characters(self, text: str) -> None:
        if self._text is not None and not self._is_comment:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        if tag == "office:annotation":
            self._is_comment = False
        elif tag == "table:table-cell" and self._text is not None:
            text, self._text = "".join(self._text).strip(), None
            # A column that is too narrow shows "###" or a power of ten, and the value is still whole.
            if text and text != self._value and not re.search(r"^#+$|\dE[-+]?\d", text):
                rows, columns = self._rows[:_MOST_REPEATS], self._columns[:300]
                self._look.texts.update(((row, column), text) for row in rows for column in columns)
