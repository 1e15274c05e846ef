"""Reads single cells, and says what is wrong with one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from portal.core.fields import FIRST_YEAR, LAST_YEAR, MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.engine.enums import ParticipantType
from portal.imports.levels.sheets import Line
from portal.imports.people.vocabulary import TYPES, squash
from portal.imports.shifts.moments import DateOrder, since_midnight, split_date

_WITHIN_A_TYPE = {
    "travel": ParticipantType.TRAVEL_PARTY,
    "guest": ParticipantType.GUEST,
    "respon": ParticipantType.RESPONDER,
    "crew": ParticipantType.CREW,
}


class BadCell(Exception):
    """Its text is for the user."""


class Problems:
    """The same mistake in many rows is told once."""

    def __init__(self) -> None:
        self._places: dict[str, list[str]] = {}

    def add(self, place: str, message: str) -> None:
        self._places.setdefault(message, []).append(place)

    @contextmanager
    def at(self, line: Line) -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            self.add(line.place, str(bad))

    def messages(self) -> list[str]:
        return [
            _("%(place)s and %(count)s more: %(what)s", place=first, count=len(others), what=message)
            if others
            else f"{first}: {message}"
            for message, (first, *others) in self._places.items()
        ]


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
    return squash(re.split(r"[\\/:]", text_in(line, "person_type") or "")[-1])


def type_in(line: Line, otherwise: ParticipantType | None) -> ParticipantType | None:
    word = type_word(line)
    found = TYPES.get(word) or next((kind for part, kind in _WITHIN_A_TYPE.items() if part in word), otherwise)
    if word and found is None:
        message = _("The type “%(text)s” is unknown. Choose a type for such people.", text=line.cells["person_type"])
        raise BadCell(message)
    return found


def instant_in(line: Line, column: str, zone: ZoneInfo, order: DateOrder | None) -> datetime | None:
    """Reads a time, in the festival's time zone unless it names another."""
    text = text_in(line, column)
    if text is None:
        return None
    with suppress(ValueError, OverflowError):
        if (found := _moment(text, order)) and FIRST_YEAR <= found.year <= LAST_YEAR:
            return found.replace(tzinfo=found.tzinfo or zone).astimezone(UTC)
    raise BadCell(_("“%(text)s” is not a date and time like 2027-07-16 18:30.", text=text))


def _moment(text: str, order: DateOrder | None) -> datetime | None:
    with suppress(ValueError):
        return datetime.fromisoformat(re.sub(r"\s*UTC$", "Z", text))
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):  # A spreadsheet's date and time that has lost its format.
        text = f"{split_date(serial[1], DateOrder.DAY_FIRST)[0]}"
        return datetime.fromisoformat(text) + timedelta(seconds=round(float(f"0.{serial[2]}") * 86_400))
    if order is None:
        raise BadCell(_("Day and month could be swapped in these dates. Choose their order."))
    day, rest = split_date(text, order)
    return datetime.combine(day, time()) + since_midnight(rest or "0:00") if day else None


def _short(text: str, column: str) -> str:
    if len(text) > MAX_NAME:
        raise BadCell(_("“%(column)s” is longer than %(limit)s characters.", column=column, limit=MAX_NAME))
    return text
