"""Reads single cells, and says what is wrong with one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from portal.core.fields import FIRST_YEAR, LAST_YEAR, MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.engine.enums import ParticipantType
from portal.imports.levels.sheets import Line
from portal.imports.people.vocabulary import TYPES, squash
from portal.imports.tables.dates import DateOrder, order_of, since_midnight, split_date, split_zone
from portal.imports.tables.findings import RowProblem

_WITHIN_A_TYPE = {
    "travel": ParticipantType.TRAVEL_PARTY,
    "guest": ParticipantType.GUEST,
    "respon": ParticipantType.RESPONDER,
    "crew": ParticipantType.CREW,
}


class BadCell(Exception):
    """Its text is for the user."""


def refuse(line: Line, message: str) -> None:
    line.sheet.problems.append(RowProblem([line.row.number], None, message))


@contextmanager
def noting(line: Line) -> Iterator[None]:
    """Notes a `BadCell` as the line's problem, and goes on."""
    try:
        yield
    except BadCell as bad:
        refuse(line, str(bad))


def text_in(line: Line, *columns: str) -> str | None:
    """Returns the text of the first of the columns that is filled."""
    for column in columns:
        if text := line.cells.get(column):
            return _short(tidy_line(text), column)
    return None


def id_in(line: Line, *columns: str) -> str | None:
    text = text_in(line, *columns)
    if text and re.fullmatch(r"\d([.,]\d+)?E\+\d+", text):
        raise BadCell(_("A spreadsheet has turned an id into %(text)s. Format the column as text.", text=text))
    return text and re.sub(r"^(\d+)\.0+$", r"\1", text)


def names_in(line: Line, column: str) -> list[str]:
    text = line.cells.get(column, "")
    names = (tidy_line(name) for name in re.split("[;|\n]" if re.search("[;|\n]", text) else ",", text))
    return [_short(name, column) for name in names if name]


def type_word(line: Line) -> str:
    r"""Returns the word for a line's type of person.

    A polymorphic reference may name a class, as in `App\Models\CrewMember`.
    """
    return squash(re.split(r"[\\/:]", text_in(line, "participant_type") or "")[-1])


def type_in(line: Line, otherwise: ParticipantType | None) -> ParticipantType | None:
    word = type_word(line)
    found = TYPES.get(word) or next((kind for part, kind in _WITHIN_A_TYPE.items() if part in word), otherwise)
    if word and found is None:
        message = _(
            "The type “%(text)s” is unknown. Choose a type for such people.", text=line.cells["participant_type"]
        )
        raise BadCell(message)
    return found


def instant_in(line: Line, column: str, zone: ZoneInfo, order: DateOrder | None, near: date) -> datetime | None:
    """Reads a time, in the festival's time zone unless it names another. Without a year, it is the one `near`."""
    text = text_in(line, column)
    if text is None:
        return None
    with suppress(ValueError, OverflowError):
        if (found := _moment(text, order, near)) and FIRST_YEAR <= found.year <= LAST_YEAR:
            return found.replace(tzinfo=found.tzinfo or zone).astimezone(UTC)
    raise BadCell(_("“%(text)s” is not a date and time like 2027-07-16 18:30.", text=text))


def _moment(text: str, order: DateOrder | None, near: date) -> datetime | None:
    with suppress(ValueError):
        return datetime.fromisoformat(re.sub(r"\s*UTC$", "Z", text))
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):  # A spreadsheet's date and time that has lost its format.
        text = f"{split_date(serial[1], DateOrder.DAY_FIRST)[0]}"
        return datetime.fromisoformat(text) + timedelta(seconds=round(float(f"0.{serial[2]}") * 86_400))
    if order is None and order_of([text]) is None:
        raise BadCell(_("Day and month could be swapped in these dates. Choose their order."))
    day, rest = split_date(text, order or order_of([text]) or DateOrder.DAY_FIRST, near)
    clock_time, zone = split_zone(rest or "0:00")
    return datetime.combine(day, time(), zone) + since_midnight(clock_time) if day else None


def _short(text: str, column: str) -> str:
    if len(text) > MAX_NAME:
        raise BadCell(_("“%(column)s” is longer than %(limit)s characters.", column=column, limit=MAX_NAME))
    return text
