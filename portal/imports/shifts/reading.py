"""Reads a shift plan's rows: a shift on each, and perhaps someone who works it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import IO, NamedTuple

from portal.core.fields import MAX_NAME, Fields, is_email, tidy_line
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.days import Calendar
from portal.engine.spans import Span
from portal.imports.shifts.moments import DateOrder, order_of, since_midnight, split_date
from portal.imports.tables.reading import read_table
from portal.imports.tables.table import Row

_HEADERS = {
    "section": "section team department area bereich abteilung sectie afdeling equipe seccion equipo seksjon sektion",
    "title": "shift shiftname title task schicht dienst taak poste turno vakt vagt skift",
    "date": "date day datum tag dag dato jour fecha dia",
    "start": "start starts starttime startsat from begin beginn von van debut inicio fra fran starttid starttijd",
    "end": "end ends endtime endsat to until finish ende bis eind einde tot fin til till slutt slut eindtijd",
    "name": "name fullname person volunteer naam nom nombre navn namn",
    "first_name": "firstname vorname voornaam prenom fornavn fornamn",
    "last_name": "lastname surname nachname achternaam apellido etternavn efternavn efternamn",
    "email": "email emailaddress mail epost emailadres emailadresse courriel correo",
    "places": "places slots slotstotal needed capacity platze plekken plazas plasser pladser platser",
    "location": "location place where ort locatie lieu lugar sted plats",
}
_TARGETS = {word: target for target, words in _HEADERS.items() for word in words.split()}
_REQUIRED = {"section", "start", "end"}


class PlanOptions(Fields):
    date_order: DateOrder | None = None
    add_people: bool = False


class Line(NamedTuple):
    number: int
    section: str
    title: str
    span: Span
    places: int | None
    location: str
    name: str
    email: str


class Refused(Exception):
    def __init__(self, row: int, column: str | None, message: str) -> None:
        super().__init__(message)
        self.rows, self.column, self.message = [row], column, message

    def as_json(self) -> dict[str, object]:
        return {"row": self.rows[0], "rows": self.rows, "column": self.column, "message": self.message}


@dataclass
class Reading:
    lines: list[Line] = field(default_factory=list)
    problems: list[Refused] = field(default_factory=list)


def read_plan(file: IO[bytes], calendar: Calendar, order: DateOrder | None) -> Reading:
    table = read_table(file, lambda cells: len(found) if (found := _columns(cells)).keys() >= _REQUIRED else 0)
    if table.header is None:
        message = _("A shift plan needs a header row with Section, Date, Start and End.")
        raise invalid("file", message, "not_a_shift_plan")
    columns = _columns(table.header.cells)
    dated = [index for target, index in columns.items() if target in ("date", "start", "end")]
    order = order or order_of({row.cell(index) for row in table.rows for index in dated})
    if order is None:
        message = _("Day and month could be swapped in these dates. Say which comes first.")
        raise invalid("date_order", message, "ambiguous_dates")
    reading = Reading()
    for row in table.rows:
        try:
            reading.lines.append(_Cells(row, table.header, columns).line(calendar, order))
        except Refused as problem:
            reading.problems.append(problem.with_traceback(None))
    return reading


def _columns(headers: Sequence[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, header in enumerate(headers):
        if target := _TARGETS.get(re.sub("[^a-z]", "", fold(header))):
            columns.setdefault(target, index)
    return columns


@dataclass
class _Cells:
    row: Row
    header: Row
    columns: dict[str, int]

    def line(self, calendar: Calendar, order: DateOrder) -> Line:
        section, email, places = self._text("section"), self._text("email"), self._text("places")
        if not section:
            raise self._refused("section", _("The section is missing."))
        if email and not is_email(email):
            raise self._refused("email", _("This is not an email address."))
        if places and not re.fullmatch("[0-9]{1,6}", places):
            raise self._refused("places", _("Enter a whole number."))
        name = self._text("name") or f"{self._text('first_name')} {self._text('last_name')}".strip()[:MAX_NAME]
        title, span = self._text("title") or section, self._span(calendar, order)
        count = int(places) if places else None
        return Line(self.row.number, section, title, span, count, self._text("location"), name, email)

    def _span(self, calendar: Calendar, order: DateOrder) -> Span:
        start, _dated = self._moment("start", order)
        end, dated = self._moment("end", order, start)
        if end < start and not dated:
            end += timedelta(days=1)
        span = Span(*(calendar.instant(each.date(), each.time()) for each in (start, end)))
        if span.end <= span.start:
            raise self._refused("end", _("The end must be after the start."))
        if not span.overlaps(calendar.span):
            raise self._refused("date", _("%(date)s is not a day of the festival.", date=start.date()))
        return span

    def _moment(self, target: str, order: DateOrder, start: datetime | None = None) -> tuple[datetime, bool]:
        """On the festival's clock, and whether the cell has a date of its own."""
        own_day, rest = self._date(target, order)
        day = own_day or self._date("date", order)[0] or (start and start.date())
        if day is None:
            raise self._refused("date", _("Write a date like 2027-07-16 or 16.07.2027."))
        try:
            return datetime.combine(day, time()) + since_midnight(rest or ("0" if own_day else "")), bool(own_day)
        except ValueError:
            raise self._refused(target, _("Write a time like 9:00, 21.30 or 9pm.")) from None

    def _date(self, target: str, order: DateOrder) -> tuple[date | None, str]:
        try:
            return split_date(self._text(target), order)
        except ValueError:
            raise self._refused(target, _("There is no such date as %(text)s.", text=self._text(target))) from None

    def _text(self, target: str) -> str:
        text = tidy_line(unguard_cell(self.row.cell(self.columns[target]))) if target in self.columns else ""
        if len(text) > MAX_NAME:
            raise self._refused(target, _("Use at most %(limit)s characters.", limit=MAX_NAME))
        return text

    def _refused(self, target: str, message: str) -> Refused:
        return Refused(
            self.row.number, self.header.cell(self.columns[target]) if target in self.columns else None, message
        )
