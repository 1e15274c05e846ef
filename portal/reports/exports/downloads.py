"""Records an export, and sends it as it is written."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from functools import lru_cache
from itertools import chain
from typing import Any
from zoneinfo import ZoneInfo

from flask import Response, stream_with_context

from portal.accounts.permissions import Permission, current_actor
from portal.core import audit, clock
from portal.core.files.spreadsheets import Sheet, Value, csv_lines, xlsx_chunks
from portal.core.i18n import labels
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _, is_for_the_api, translate
from portal.core.problems import forbidden, invalid, not_found
from portal.festivals.models import Festival
from portal.reports.shapes import Cell, Percent, Person, Table

MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
FILE_ANSWER: Any = {
    "description": "The file. `suffix` is `csv` or `xlsx`.",
    "content": {kind: {"schema": {"type": "string", "format": "binary"}} for kind in MEDIA_TYPES.values()},
}


def record_export(festival: Festival, name: str, details: dict[str, Any], door: audit.Door) -> None:
    """Logs an export. Do this last, as it takes the lock that gates wait for."""
    with audit.through(door):
        audit.record("export", "exports", {"export": name, **without_search(details)}, festival_id=festival.id)


def without_search(filters: dict[str, Any]) -> dict[str, Any]:
    """Returns the filters as the log may keep them. A search can be a badge's code or a name, so it is not kept."""
    return {key: "…" if key == "q" else value for key, value in filters.items() if value is not None}


def check_request(permission: Permission, suffix: str) -> None:
    """Refuses an export that the actor may not have. Exporting shows nothing that the actor could not see on a page."""
    if suffix not in MEDIA_TYPES:
        raise not_found()
    if not current_actor().may(permission):
        raise forbidden()


def chosen(tables: Sequence[Table], key: str | None) -> Sequence[Table]:
    if key and all(table.key != key for table in tables):
        raise invalid("table", _("Choose one of %(choices)s.", choices=", ".join(table.key for table in tables)))
    return sorted((table for table in tables if key in (None, table.key)), key=lambda table: not table.is_main)


def file_of(festival: Festival | None, name: str, suffix: str, tables: Sequence[Table]) -> Response:
    """Answers with an export's file.

    From a page it has words in the reader's language where the API's has fixed values.

    A workbook has a sheet for each table, and a CSV file the first. Rows are read once the view has committed.
    """
    zone, title = (festival.calendar.zone, fold(festival.name)[:40]) if festival else (ZoneInfo("UTC"), "")
    sheets = [Sheet(table.title, list(map(str, table.headings)), _rows(table, zone)) for table in tables]
    chunks = xlsx_chunks(sheets) if suffix == "xlsx" else csv_lines(chain([sheets[0].headings], sheets[0].rows))
    response = Response(stream_with_context(chunks), mimetype=MEDIA_TYPES[suffix])
    words = re.findall("[a-z0-9]+", f"{title} {name} {clock.now().astimezone(zone):%F %H%M}")
    response.headers.set("Content-Disposition", "attachment", filename=f"{'-'.join(words)}.{suffix}")
    return response


def _rows(table: Table, zone: ZoneInfo) -> Iterator[list[Value]]:
    word = lru_cache(maxsize=None, typed=True)(str if is_for_the_api() else _label)
    for row in table.rows:
        yield [cell if cell is None or type(cell) is str else _value(cell, zone, word) for cell in row]


def _label(value: StrEnum) -> str:
    return translate(labels.texts_of(type(value)).get(value, "")) or value.value


def _value(cell: Cell, zone: ZoneInfo, word: Callable[[StrEnum], str]) -> Value:
    match cell:
        case StrEnum():
            return word(cell)
        case datetime():
            return cell.astimezone(zone).replace(tzinfo=None, microsecond=0)
        case Person():
            return cell.name
        case bool():
            return _("yes") if cell else _("no")
        case Percent():
            return int(cell)
    return cell
