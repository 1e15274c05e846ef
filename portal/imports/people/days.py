"""Finds a list's columns of arrival, departure and days, and reads each row's days on site from them."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from portal.core.fields import MAX_NAME, tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.folding import fold
from portal.core.i18n.times import day_range, full_day, weekday
from portal.core.i18n.translation import _
from portal.engine.on_site import Days
from portal.festivals.day_lists import outside_message
from portal.festivals.models import Festival
from portal.imports.people import contents, exported
from portal.imports.people import vocabulary as words
from portal.imports.people.columns import Column
from portal.imports.people.entries import BadRow, Entry, OpenEnd
from portal.imports.people.vocabulary import DAY_TARGETS, Target, phrases, squash
from portal.imports.tables.dates import DateOrder
from portal.imports.tables.day_cells import BadDays, DayCells, Fault
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.table import Row, Table

_HEADERS = {
    Target.ARRIVAL: """arrival, arrival date, arrival day, date of arrival, day of arrival, arrives, arrive, arriving,
        arrives on, arriving on, first day, first day on site, on site from, anreise, anreisetag, anreisedatum,
        anreise am, ankunft, ankunftstag, ankunftsdatum, erster tag, aankomst, aankomstdatum, aankomstdag, eerste dag,
        arrivée, date d'arrivée, jour d'arrivée, premier jour, llegada, fecha de llegada, día de llegada, primer día,
        arrivo, data di arrivo, ankomst, ankomstdato, ankomstdatum, ankomstdag, første dag, första dag""",
    Target.DEPARTURE: """departure, departure date, departure day, date of departure, day of departure, departs, depart,
        departing, leaves, leaving, leaves on, leaving on, last day, last day on site, on site until, abreise,
        abreisetag, abreisedatum, abreise am, letzter tag, vertrek, vertrekdatum, vertrekdag, laatste dag, départ,
        date de départ, jour de départ, dernier jour, salida, fecha de salida, día de salida, último día, partenza,
        data di partenza, avreise, avreisedato, afrejse, afrejsedato, avresa, avresedatum, siste dag, sidste dag,
        sista dag""",
    Target.DAYS: """days, day, days on site, on site days, dates on site, which days, working days, work days,
        days present, days attending, festival days, tage, tage vor ort, anwesenheitstage, einsatztage, arbeitstage,
        dagen, dag, dagen aanwezig, aanwezige dagen, dagen op locatie, werkdagen, jours, jour, jours de présence, días,
        día, días de presencia, giorni, dager, dage, dagar""",
}
# These head many other things too, so they count only above days of the festival.
_VAGUE_HEADERS = {
    Target.ARRIVAL: "from, start, start date, valid from, in, date in, get in, von, ab, beginn, van, vanaf, desde, fra",
    Target.DEPARTURE: "to, until, till, end, end date, valid until, valid to, out, date out, get out, bis, ende, tot, "
    "t/m, hasta, til",
    Target.DAYS: "dates, on site, attendance, attending, present, anwesend, anwesenheit, vor ort, aanwezig, présence, "
    "show day, show date, performance day, performance date, auftrittstag, spieltag, speeldag",
}
_MEANINGS = {phrase: target for target, text in _HEADERS.items() for phrase in phrases(text)}
_VAGUE_MEANINGS = {phrase: target for target, text in _VAGUE_HEADERS.items() for phrase in phrases(text)}
_NO = set(phrases("no, n, false, 0, nein, nee, non, nei, nej, falsch"))
_TICKS = {"✓", "✔", "✅", "☑", "+"}
_NO_DAY_AT_ALL = re.compile(r"\d\d?(:\d\d){0,2} ?([ap]\.?m\.?|h|uhr|days?|tage?|dagen)?", re.I)  # A time, or a count.

_OF_A_DAY = (Fault.WHICH_WEEK, Fault.WRONG_WEEKDAY)
_ENDS = (Target.ARRIVAL, Target.DEPARTURE)

_Reading = Days | BadDays


def with_day_columns(table: Table, columns: Sequence[Column], festival: Festival) -> list[Column]:
    """Finds days among the columns that would otherwise only be extra fields."""
    if table.header is None:
        return list(columns)
    samples, found = contents.samples_of(table), list(columns)
    readers = [DayCells(festival.calendar, festival.phases, order) for order in DateOrder]
    own_id = next((column.index for column in columns if column.target is Target.OWN_ID), -1)
    for n, column in enumerate(columns):
        # In our own export, all that stands before the id is known.
        if column.target is Target.FIELD and n > own_id and not column.title.startswith(exported.FIELD_MARK):
            target = _guess(column.title, samples[column.index], readers)
            if target in (Target.DAYS, Target.DAY) or (target and all(each.target is not target for each in found)):
                found[n] = Column(column.index, column.title, target, stays_a_field=True)
    ticked = [column for column in found if column.target is Target.DAY]
    # A single "Friday" with yes and no below it asks about something else, such as a party.
    return [columns[n] if ticked == [column] else column for n, column in enumerate(found)]


def without_days(columns: Sequence[Column]) -> list[Column]:
    """Returns the columns as they are read besides: as extra fields, but for the one of our own export."""
    is_ours = any(column.target is Target.OWN_ID for column in columns)

    def plain(column: Column) -> Column:
        target = Target.IGNORE if is_ours and column.title == exported.DAYS else Target.FIELD
        return Column(column.index, column.title, target)

    return [plain(column) if column.target in DAY_TARGETS else column for column in columns]


def _guess(title: str, sample: list[str], readers: list[DayCells]) -> Target | None:
    def is_days(text: str) -> bool:
        return any(not isinstance(_tried(reader.many, text), BadDays) for reader in readers)

    header = squash(re.sub(r"\(.*?\)|\[.*?\]|\b[dtj]{2}[-./]mm[-./][yja]+", "", fold(title)))
    if target := _MEANINGS.get(header):
        is_something_else = contents.mostly(lambda cell: _NO_DAY_AT_ALL.fullmatch(cell) or _is_a_mark(cell), sample)
        return None if is_something_else else target
    if target := _VAGUE_MEANINGS.get(header):
        return target if contents.mostly(is_days, sample) else None
    # A weekday that the festival has twice must refuse its rows. Left out, it would quietly take that day away.
    readings = [_tried(reader.many, title) for reader in readers]
    names_a_day = any(not isinstance(each, BadDays) or each.fault in _OF_A_DAY for each in readings)
    says_yes_or_no = all(map(_is_a_mark, sample)) or contents.mostly(_is_a_mark, sample)
    return Target.DAY if names_a_day and says_yes_or_no else None


def _is_ticked(text: str) -> bool:
    return text in _TICKS or squash(text) in words.YES


def _is_a_mark(text: str) -> bool:
    return _is_ticked(text) or squash(text) in _NO or text in ("-", "–")


def _tried(read: Callable[[str], Days], text: str) -> _Reading:
    try:
        return read(text)
    except BadDays as bad:
        return bad.with_traceback(None)


class DayReader:
    """Reads the days of one list's rows. Few of its cells differ, so each is read once."""

    def __init__(
        self, table: Table, columns: Sequence[Column], festival: Festival, order: DateOrder | None, is_strict: bool
    ) -> None:
        """Unless it `is_strict`, the days of our own export refuse no row, as it may be another festival's."""
        self._festival, self._is_strict = festival, is_strict
        self._columns = [column for column in columns if column.target in DAY_TARGETS]
        self._cells = {each: DayCells(festival.calendar, festival.phases, each) for each in DateOrder}
        self._readings = cache(self._read_in_each_order)
        self._of_cells = cache(self._work_out)
        self._order = order or self._told_order(table)
        self.swappable: list[int] = []  # The rows whose days depend on the order of day and month.
        self._is_told = order is None and self._order is not None
        self._remarks: dict[str, RowProblem] = {}

    def read(self, entry: Entry, row: Row) -> None:
        outcome, is_swappable = self._of_cells(tuple(row.cell(column.index) for column in self._columns))
        if is_swappable and not self._is_told:
            self.swappable.append(row.number)
        if not isinstance(outcome, BadRow):
            entry.days, entry.open_end = outcome
        elif not self._is_strict and entry.own_id:
            message = _("These are not days of this festival, so they are not read.")
            self._remarks.setdefault(message, RowProblem([], outcome.column, message)).rows.append(row.number)
        elif not entry.cancelled:
            raise BadRow(outcome.column, outcome.message)

    def remarks(self) -> list[RowProblem]:
        return list(self._remarks.values())

    def _work_out(self, cells: tuple[str, ...]) -> tuple[tuple[Days | None, OpenEnd] | BadRow, bool]:
        texts = [(column, tidy_text(unguard_cell(cell))) for column, cell in zip(self._columns, cells, strict=True)]
        said = [(column, text) for column, text in texts if _says_something(column, text)]
        readings = (self._readings(column.target, _text_of(column, text)).values() for column, text in said)
        is_swappable = any(len({each for each in both if not isinstance(each, BadDays)}) > 1 for both in readings)
        try:
            return self._combined(said), is_swappable
        except BadRow as bad:
            return bad.with_traceback(None), is_swappable

    def _combined(self, said: list[tuple[Column, str]]) -> tuple[Days | None, OpenEnd]:
        """A list of days is more exact than a stay, and must lie within it."""
        ends = {each.target: self._days(each, text)[0] for each, text in said if each.target in _ENDS}
        first, last = ends.get(Target.ARRIVAL), ends.get(Target.DEPARTURE)
        titles = {column.target: column.title for column, _text in said}
        if first and last and last < first:
            raise BadRow(titles[Target.DEPARTURE], _("The departure is before the arrival."))
        stay = self._cells[DateOrder.DAY_FIRST].between(first, last)
        lists = [(each, text) for each, text in said if each.target not in _ENDS]
        if not lists:
            if len(ends) == 1:
                return stay, "departure" if first else "arrival"
            return stay if ends else None, None
        listed = sorted({day for each, text in lists for day in self._listed(each, text)})
        if not listed:
            raise BadRow(lists[0][0].title, _("No day is ticked."))
        if apart := [day for day in listed if day not in stay]:
            message = _("%(day)s is not between the arrival and the departure.", day=full_day(apart[0]))
            raise BadRow(lists[0][0].title, message)
        return tuple(listed), None

    def _listed(self, column: Column, text: str) -> Days:
        if column.target is Target.DAY and not _is_a_mark(text):
            raise BadRow(column.title, _("“%(text)s” is neither yes nor no.", text=text[:MAX_NAME]))
        return self._days(column, text) if column.target is Target.DAYS or _is_ticked(text) else ()

    def _days(self, column: Column, text: str) -> Days:
        text = _text_of(column, text)
        readings = self._readings(column.target, text)
        possible = [readings[self._order]] if self._order else list(readings.values())
        good = {each for each in possible if not isinstance(each, BadDays)}
        if len(good) > 1:
            raise BadRow(
                column.title,
                _("In “%(text)s”, day and month could be swapped. Say which comes first.", text=text[:MAX_NAME]),
            )
        if good:
            return good.pop()
        faults = [each for each in possible if isinstance(each, BadDays)]
        bad = min(faults, key=lambda each: each.fault is Fault.UNREADABLE)
        raise BadRow(column.title, self._explained(bad, text[:MAX_NAME]))

    def _read_in_each_order(self, target: Target, text: str) -> dict[DateOrder, _Reading]:
        def read(cells: DayCells) -> _Reading:
            return _tried((lambda cell: (cells.one(cell),)) if target in _ENDS else cells.many, text)

        return {order: read(cells) for order, cells in self._cells.items()}

    def _told_order(self, table: Table) -> DateOrder | None:
        """A date that exists in one order only tells it. Failing that, one that is a festival day in one only."""
        texts = {
            (column.target, _text_of(column, tidy_text(unguard_cell(cell))))
            for column in self._columns
            for cell in {row.cell(column.index) for row in table.rows}
        }
        readings = [self._readings(*each) for each in texts]
        for fault in (Fault.UNREADABLE, Fault.OUTSIDE):
            told = {
                order
                for each in readings
                for order, reading in each.items()
                if not isinstance(reading, BadDays)
                and any(isinstance(other, BadDays) and other.fault is fault for other in each.values())
            }
            if told:
                return told.pop() if len(told) == 1 else None
        return None

    def _explained(self, bad: BadDays, text: str) -> str:
        festival = self._festival
        match bad.fault, bad.day:
            case Fault.OUTSIDE, None:
                days = day_range(festival.start_date, festival.end_date)
                return _("%(day)s lies outside the festival, which is %(days)s.", day=text, days=days)
            case Fault.OUTSIDE, day if day:
                return outside_message(festival, day)
            case Fault.WRONG_WEEKDAY, day if day:
                values = {"text": text, "day": full_day(day), "weekday": weekday(day)}
                return _("“%(text)s” does not add up: %(day)s is a %(weekday)s.", **values)
            case Fault.WHICH_WEEK, _day:
                return _("“%(text)s” could be in more than one week of the festival. Write the date.", text=text)
            case Fault.BACKWARDS, _day:
                return _("The end is before the start.")
        example = festival.start_date.isoformat()
        return _("“%(text)s” is not read as a day. Write a date like %(example)s.", text=text, example=example)


def _says_something(column: Column, text: str) -> bool:
    """An empty cell erases nothing, and neither does "TBC". Under a day, "no" is an answer."""
    if column.target is Target.DAY:
        return bool(text) and (_is_a_mark(text) or squash(text) not in words.NOTHING)
    return bool(re.search(r"\w", text)) and (not text.isascii() or squash(text) not in words.NOTHING)


def _text_of(column: Column, text: str) -> str:
    """The text that names the days: the cell, or the header above a tick."""
    return column.title if column.target is Target.DAY else text
