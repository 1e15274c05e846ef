"""Reads a shift plan's rows: a shift on each, and perhaps people who work it. Needs no database."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from pydantic import Field

from portal.core.fields import MAX_NAME, is_email, tidy_line, tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.engine.days import Calendar
from portal.engine.spans import Span
from portal.imports.people import contents, nobody, typed_lines
from portal.imports.people.vocabulary import NOTHING, Standing, squash, standing_of
from portal.imports.shifts.columns import PlanTarget
from portal.imports.shifts.sheets import Sheet, is_lone
from portal.imports.shifts.times import BadTime, Decimals, TimeReader, When, split_hours
from portal.imports.tables.dates import order_of
from portal.imports.tables.findings import Question, Skipped, SkipReason
from portal.imports.tables.options import TableOptions
from portal.imports.tables.table import Row
from portal.participants.fields import joined_name

_NAME_PARTS = (PlanTarget.FIRST_NAME, PlanTarget.MIDDLE_NAME, PlanTarget.LAST_NAME, PlanTarget.SECOND_LAST_NAME)
_TIMES = (PlanTarget.START, PlanTarget.END, PlanTarget.HOURS)
_MOST_IN_A_CELL = 200


class PlanOptions(TableOptions):
    add_people: bool = False
    mapping: dict[str, PlanTarget] = Field(default_factory=dict, description="What to read a column as, by its header.")
    decimals: Decimals | None = Field(None, description="What follows the point, if there are times such as 12.75.")
    lookalikes: Literal["same", "another"] | None = Field(
        None, description="Who a name is that only resembles someone listed. Without it, another person."
    )


class Place(NamedTuple):
    """Where a row is. The sheet is named only if several are read."""

    sheet: str | None
    row: int


class Worker(NamedTuple):
    name: str = ""
    email: str = ""
    phone: str = ""
    first_name: str = ""
    last_name: str = ""


class Line(NamedTuple):
    place: Place
    section: str
    title: str
    span: Span
    places: int | None
    location: str
    workers: tuple[Worker, ...]
    as_written: Worker | None  # The whole cell, where it was split: someone may be listed under just that name.

    @property
    def starts_at(self) -> datetime:
        return self.span.start

    @property
    def ends_at(self) -> datetime:
        return self.span.end


class Refused(Exception):
    """What is wrong with a row, or worth remarking on."""

    def __init__(self, place: Place, column: str | None, message: str) -> None:
        super().__init__(message)
        self.place, self.column, self.message = place, column, message

    def as_json(self) -> dict[str, Any]:
        sheet, row = self.place
        return {"row": row, "rows": [row], "sheet": sheet, "column": self.column, "message": self.message}


@dataclass
class Reading:
    sheets: list[str | None] = field(default_factory=list)  # In order, as each `Place` names them.
    lines: list[Line] = field(default_factory=list)
    problems: list[Refused] = field(default_factory=list)
    remarks: list[Refused] = field(default_factory=list)
    skipped: list[dict[str, Any]] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def not_a_plan() -> Problem:
    message = _("A shift plan needs a header row with Team, Date, Start and End.")
    return invalid("file", message, "not_a_shift_plan")


def read_plan(sheets: Sequence[Sheet], calendar: Calendar, options: PlanOptions) -> Reading:
    if not sheets:
        raise not_a_plan()
    order = options.date_order or order_of(_dates_in(sheets), dates_only=True)
    if order is None:
        message = _("Day and month could be swapped in these dates. Say which comes first.")
        raise invalid("date_order", message, "ambiguous_dates")
    reading, times = Reading(), TimeReader(calendar, order, options.decimals)
    for sheet in sheets:
        name = sheet.table.sheet if len(sheets) > 1 else None
        reading.sheets.append(name)
        rows, skipped = _RowReader(sheet, name, times, reading), list(sheet.table.skipped)
        for row in sheet.table.rows:
            try:
                if reason := rows.why_no_shift(row):
                    skipped.append(Skipped.of(row.number, row.cells[: sheet.own_width], reason))
                else:
                    rows.read(row)
            except Refused as problem:
                reading.problems.append(problem.with_traceback(None))
        reading.skipped += [each.as_json() | {"sheet": name} for each in sorted(skipped)]
    if times.unsure:
        reading.questions.append(_ask_about_decimals(times.unsure, options.decimals))
    return reading


def _dates_in(sheets: Sequence[Sheet]) -> set[str]:
    """Leaves out the times that could pass for a day and a month, such as 9.30."""
    dates: set[str] = set()
    for sheet in sheets:
        for column in sheet.columns:
            cells = {row.cell(column.index) for row in sheet.table.rows}
            if column.target in (PlanTarget.DATE, PlanTarget.END_DATE):
                dates |= cells
            elif column.target in (PlanTarget.START, PlanTarget.END):
                dates |= {cell for cell in cells if len(cell) > len("09.30")}
    return dates


def _ask_about_decimals(found: list[str], answer: Decimals | None) -> Question:
    text = _("The plan has times such as %(times)s. What follows the point is", times=", ".join(sorted(set(found))[:3]))
    choices = [
        (Decimals.HOURS_WHERE_UNSURE.value, _("Part of an hour in those rows only: 12.75 is 12:45")),
        (Decimals.HOURS.value, _("Part of an hour in every row: 9.25 is 9:15")),
        (Decimals.MINUTES.value, _("Minutes: 9.5 is 9:50")),
    ]
    return Question("decimals", None, text, choices, answer)


class _RowReader:
    def __init__(self, sheet: Sheet, name: str | None, times: TimeReader, reading: Reading) -> None:
        self._sheet, self._name, self._times, self._reading = sheet, name, times, reading
        self._columns = {column.target: column for column in reversed(sheet.columns)}
        self._name_columns = [column.index for column in sheet.columns if column.target is PlanTarget.NAME]
        self._row = Row(0, [])

    def why_no_shift(self, row: Row) -> SkipReason | None:
        """A row with a time in it is meant as a shift, and so is one with nothing but a person's name."""
        self._row = row
        if any(map(nobody.is_total, row.cells[:3])) and not all(re.search(r"\d", each) for each in self._hours()):
            return SkipReason.TOTAL
        if not is_lone(row, self._sheet):
            return None
        index, text = next((index, cell) for index, cell in enumerate(row.cells) if cell)
        if nobody.is_remark(text):
            return SkipReason.NOTE
        is_a_person = index in self._name_columns and contents.is_full_name(text) and not nobody.names_a_group(text)
        return None if is_a_person else SkipReason.SUBHEADING

    def read(self, row: Row) -> None:
        self._row = row
        section, places = self._text(PlanTarget.SECTION), self._text(PlanTarget.PLACES)
        if standing_of(status := self._text(PlanTarget.STATUS)) is Standing.CANCELLED:
            self._remark(PlanTarget.STATUS, _("The row is marked as “%(word)s”, and is left out.", word=status))
            return
        if not section or nobody.is_error(section):
            raise self._refused(PlanTarget.SECTION, _("The team is missing."))
        count = re.fullmatch(r"(\d{1,6})(?:[.,]00?)?", places)
        if count is None and places.strip("-–"):
            raise self._refused(PlanTarget.PLACES, _("Enter a whole number."))
        if (width := self._sheet.table.ragged_from) and any(row.cells[width : self._sheet.own_width]):
            message = _("This row has more cells than the header. Put quotes around a cell that holds a separator.")
            self._reading.remarks.append(Refused(Place(self._name, row.number), None, message))
        start, end = self._hours()
        try:
            span = self._times.span(When(self._text(PlanTarget.DATE), start, self._text(PlanTarget.END_DATE), end))
        except BadTime as bad:
            raise self._refused(bad.target, bad.message) from None
        title, location = self._text(PlanTarget.TITLE) or section, self._text(PlanTarget.LOCATION)
        place, total = Place(self._name, row.number), int(count[1]) if count else None
        self._reading.lines.append(Line(place, section, title, span, total, location, *self._workers()))

    def _hours(self) -> tuple[str, str]:
        if PlanTarget.START in self._columns and PlanTarget.END in self._columns:
            return self._text(PlanTarget.START), self._text(PlanTarget.END)
        return split_hours(self._text(PlanTarget.HOURS))

    def _workers(self) -> tuple[tuple[Worker, ...], Worker | None]:
        cells = [text for index in self._name_columns if (text := tidy_text(unguard_cell(self._row.cell(index))))]
        named = self._in_parts(cells) or [Worker(*each) for cell in cells for each in typed_lines.people_in(cell)]
        if len(named) > _MOST_IN_A_CELL or any(len(text) > MAX_NAME for worker in named for text in worker):
            raise self._refused(PlanTarget.NAME, _("Use at most %(limit)s characters.", limit=MAX_NAME))
        workers = [each for each in named if not (nobody.is_error(each.name) or nobody.is_placeholder(each.name))]
        for stand_in in (each.name for each in named if each not in workers):
            self._remark(PlanTarget.NAME, _("“%(text)s” is nobody, so the place stays open.", text=stand_in))
        emails, phone = self._emails(), self._text(PlanTarget.PHONE)
        if not named:
            return tuple(Worker(email=email) for email in emails), None
        if len(emails) == len(workers):
            workers = [each._replace(email=email) for each, email in zip(workers, emails, strict=True)]
        if len(workers) == 1 and contents.could_be_phone(phone):
            workers = [workers[0]._replace(phone=phone)]
        is_split = len(cells) == 1 and workers and workers[0].name != tidy_line(cells[0]) and not workers[0].last_name
        return tuple(workers), Worker(tidy_line(cells[0]), *emails[:1]) if is_split else None

    def _in_parts(self, cells: list[str]) -> list[Worker]:
        """Returns the one person of a row that has columns for first and last names."""
        first, middle, last, second = map(self._text, _NAME_PARTS)
        whole = tidy_line(" ".join(cells))
        if not (first or last) or (whole and set(f"{first} {last}".split()) <= set(whole.replace(",", " ").split())):
            return []
        if whole and first and last:
            return []
        first, last = first or whole, last or whole  # Beside a column of first names, "Name" has the last.
        first, last = (first, f"{middle} {last}") if contents.is_particle(middle) else (f"{first} {middle}", last)
        first, last = tidy_line(first), tidy_line(f"{last} {second}")
        return [Worker(joined_name(first, last), first_name=first, last_name=last)]

    def _emails(self) -> list[str]:
        text = self._text(PlanTarget.EMAIL, limit=10_000)
        if squash(text) in NOTHING or nobody.is_error(text):
            return []
        emails = re.split(r"[\s,;]+", text.strip(",;"))
        if not all(map(is_email, emails)):
            raise self._refused(PlanTarget.EMAIL, _("This is not an email address."))
        return emails

    def _text(self, target: PlanTarget, limit: int = MAX_NAME) -> str:
        cell = self._row.cell(self._columns[target].index) if target in self._columns else ""
        text = cell and tidy_line(unguard_cell(cell))
        if len(text) > limit:
            raise self._refused(target, _("Use at most %(limit)s characters.", limit=limit))
        return text

    def _remark(self, target: PlanTarget, message: str) -> None:
        self._reading.remarks.append(self._refused(target, message))

    def _refused(self, target: PlanTarget, message: str) -> Refused:
        column = self._columns.get(target) or (self._columns.get(PlanTarget.HOURS) if target in _TIMES else None)
        return Refused(Place(self._name, self._row.number), column.title if column else None, message)
