"""Finds the levels, accreditations and lists in the files, by their headers."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from portal.core.fields import tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.imports.levels.models import Kind
from portal.imports.people.vocabulary import squash
from portal.imports.tables.reading import read_table
from portal.imports.tables.table import Table, no_list

MAX_SHEETS = 20
_NULLS = ("NULL", "\\N", "0000-00-00 00:00:00")  # How database dumps write an empty cell.
_SPELLINGS = {
    "id": "id, accreditation id",
    "name": "name, full name, person, person name, title",
    "first_name": "first name, given name",
    "last_name": "last name, surname, family name",
    "person_id": "person id, accreditable id, user id",
    "person_type": "person type, accreditable type, participant type, type",
    "email": "email, email address",
    "phone": "phone, phone number, mobile",
    "affiliation": "affiliation, company, organisation, organization",
    "role": "role",
    "section": "section, sections, team",
    "level": "level, level name, accreditation level, accreditation level name, accreditation",
    "level_id": "level id, accreditation level id",
    "list": "list, lists, list name, accreditation list",
    "list_id": "list id, accreditation list id",
    "collected_at": "collected at, collected on, collected",
    "approved_by": "approved by, approver",
    "zones": "zones, zone, areas",
    "rank": "rank, hierarchy",
    "includes": "includes",
    "description": "description",
    "criteria": "criteria, criterion, criteria type",
    "criteria_value": "criteria value, value",
    "festival_id": "festival id",
    "deleted_at": "deleted at",
}
_COLUMNS = {squash(each): column for column, spellings in _SPELLINGS.items() for each in spellings.split(",")}
_TELLING = (
    (Kind.ACCREDITATIONS, {"person_id", "first_name", "email", "collected_at", "approved_by"}),
    (Kind.LISTS, {"criteria"}),
    (Kind.LEVELS, {"zones", "rank", "includes"}),
)
_NAMED = ((Kind.LEVELS, r"levels?(\.\w+)?$"), (Kind.LISTS, r"lists(\.\w+)?$"), (Kind.ACCREDITATIONS, "accreditations"))
_LEVEL = ("level", "level_id")
_NEEDED: dict[Kind, list[tuple[str, ...]]] = {
    Kind.LEVELS: [("name", "level")],
    Kind.ACCREDITATIONS: [("name", "first_name", "last_name"), _LEVEL],
    Kind.LISTS: [("name", "list"), _LEVEL],
}


class Source(NamedTuple):
    name: str
    content: bytes


class Line(NamedTuple):
    place: str  # Its file or sheet, and its row.
    cells: dict[str, str]  # Without the empty ones.


@dataclass
class Sheet:
    name: str
    kind: Kind
    lines: list[Line]
    left_out: list[str]  # The headers that mean nothing to us.


def read_sheets(sources: Sequence[Source], encoding: str | None, problems: list[str]) -> list[Sheet]:
    sheets = []
    for source in sources:
        try:
            tables = list(_tables_in(source, encoding))
        except Problem as problem:
            raise Problem(problem.status, problem.code, f"{source.name}: {problem.message}") from None
        sheets += [sheet for name, table in tables if (sheet := _sheet_from(name, table, problems))]
    return sheets


def _score(cells: Sequence[str]) -> int:
    return len({_COLUMNS[squash(cell)] for cell in cells if squash(cell) in _COLUMNS})


def _tables_in(source: Source, encoding: str | None) -> Iterator[tuple[str, Table]]:
    first = _read(source, encoding, None)
    if first is None:
        return
    if first.header is None:
        raise no_list(_("No header was found. It needs at least the columns “name” and “level”."))
    if len(first.sheets) > MAX_SHEETS:
        raise no_list(_("A workbook can have at most %(limit)s sheets.", limit=MAX_SHEETS))
    if len(first.sheets) <= 1:
        yield source.name, first
        return
    for name in first.sheets:
        table = first if name == first.sheet else _read(source, encoding, name)
        if table and table.header:
            yield f"{source.name}, {name}", table


def _read(source: Source, encoding: str | None, sheet: str | None) -> Table | None:
    try:
        return read_table(io.BytesIO(source.content), _score, encoding, sheet)
    except Problem as problem:
        if problem.code == "empty_file":  # Such as the lists of a festival that has none.
            return None
        raise


def _sheet_from(name: str, table: Table, problems: list[str]) -> Sheet | None:
    headers = table.header.cells if table.header else []
    columns: dict[str, int] = {}
    for index, header in enumerate(headers):
        if column := _COLUMNS.get(squash(header)):
            columns.setdefault(column, index)
    kind = _kind_of(name, set(columns))
    missing = [choices[0] for choices in _NEEDED[kind] if not columns.keys() & choices]
    problems += [_("%(file)s: The column “%(column)s” is missing.", file=name, column=each) for each in missing]
    lines = []
    for row in table.rows:
        place = _("%(file)s, row %(row)s", file=name, row=row.number)
        if table.ragged_from is not None and len(row.cells) > table.ragged_from:
            problems.append(_("%(place)s: It has more cells than the header. Are quotes missing?", place=place))
        cells = {column: tidy_text(unguard_cell(row.cell(index))) for column, index in columns.items()}
        lines.append(Line(place, {column: text for column, text in cells.items() if text and text not in _NULLS}))
    left_out = [header for index, header in enumerate(headers) if header and index not in columns.values()]
    return None if missing else Sheet(name, kind, lines, left_out)


def _kind_of(name: str, columns: set[str]) -> Kind:
    for kind, telling in _TELLING:
        if columns & telling:
            return kind
    for kind, pattern in _NAMED:
        if re.search(pattern, name, re.IGNORECASE):
            return kind
    if "name" not in columns and columns & {"list", "level"}:
        return Kind.LISTS if "list" in columns else Kind.LEVELS
    return Kind.LEVELS if "id" in columns and not columns & {*_LEVEL, "person_type"} else Kind.ACCREDITATIONS
