"""Festival days as people write them in a cell: one day, a list, a range, weekdays or a phase."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from functools import lru_cache

from portal.core.i18n.folding import fold
from portal.engine.days import ONE_DAY, Calendar
from portal.engine.on_site import Days, Phase
from portal.imports.tables.dates import DateOrder, since_midnight, split_date, split_zone, weekday_of

_LONGEST_ITEM, _MOST_PIECES, _LONGEST_RUN = 90, 1200, 6
_BETWEEN_ITEMS = re.compile(
    r"(\s*(?:[,;|\n&]|\+(?!\d\d:?\d\d\b))\s*|\s+(?:and|und|en|et|y|og|och|/)\s+|(?<=\d\.)/|/(?=\d\d? [^\W\d]))", re.I
)
_RUN_TOGETHER = re.compile(r"\s*/\s*(?=\D)|\s+")  # "Fri/Sat", or dates with only a space between them.
_THROUGH = re.compile(r"\s*[-–—]+\s*|\s*\.\.\s*|\s+(?:to|till?|until|through|thru|bis|t/m|tot|au|al|a)\s+", re.I)
_FROM = re.compile(r"(?:from|ab|vo[mn]|vanaf|van|du|des|del|desde|fra|från)\s+(.+)", re.I)
_UNTIL = re.compile(r"(?:until|till?|to|bis|t/m|tot|jusqu'au|hasta)\s+(.+)", re.I)
_DAY_NUMBER = re.compile(r"(?:[^\W\d]{2,10}[.,]* )?(\d\d?)(?:st|nd|rd|th|er|e|\.)?")
_FIRST_WORD = re.compile(r"([^\W\d]+)[.,]*\s*(.*)", re.S)
_ARTICLES = ("the", "am", "den", "der", "le", "el", "on", "op")
# Beside the shared reader's. Those of two letters mean another day elsewhere, and are read as in German and Dutch.
_SHORT_WEEKDAYS = {"ma": 0, "di": 1, "do": 3, "tues": 1, "weds": 2, "thur": 3, "thurs": 3}
_PHASE_WORDS = {
    None: "all, all days, every day, daily, whole festival, alle, alle tage, alle dagen, tous, todos, alla, alle dager",
    Phase.BUILD: "build, build up, buildup, build week, set up, setup, aufbau, opbouw, montage, montaje, opprigg",
    Phase.SHOW: "show, show days, showdays, showtage, veranstaltungstage, showdagen, festivaldagen",
    Phase.BREAK: "break, break down, breakdown, teardown, tear down, abbau, afbouw, demontage, desmontaje, nedrigg",
}
_PHASES = {word: phase for phase, text in _PHASE_WORDS.items() for word in text.split(", ")}


class Fault(Enum):
    UNREADABLE = auto()
    OUTSIDE = auto()
    WHICH_WEEK = auto()
    WRONG_WEEKDAY = auto()
    BACKWARDS = auto()


class BadDays(Exception):
    def __init__(self, fault: Fault, day: date | None = None) -> None:
        super().__init__(fault)
        self.fault, self.day = fault, day


class DayCells:
    """Reads cells for one festival, with one order of day and month. Each method raises `BadDays`."""

    def __init__(self, calendar: Calendar, phases: Mapping[Phase, Days], order: DateOrder) -> None:
        self._calendar, self._phases, self._order = calendar, phases, order
        self._middle = calendar.days[len(calendar.days) // 2]
        self._item = lru_cache(maxsize=4096)(self._read_item)

    def one(self, text: str) -> date:
        """Reads a day, which can have a time. A time in the small hours counts for the festival day before."""
        day, rest = self._date(text)
        if rest:
            day = self._day_at(day, rest)
        return self._inside(day)

    def many(self, text: str) -> Days:
        """Reads a list of days, ranges and phases."""
        parts = _BETWEEN_ITEMS.split(text.strip(" ,;"))
        if len(parts) > 2 * _MOST_PIECES:
            raise BadDays(Fault.UNREADABLE)
        days: set[date] = set()
        numbers: list[str] = []  # As 15 and 16 in "15, 16 and 17 July", which wait for their month.
        last: date | None = None
        for item, found in self._items(parts):
            if found:
                days.update(found, (self._numbered(each, found[0], before=True) for each in numbers))
                numbers, last = [], found[-1]
            else:
                numbers.append(item)
        if numbers and last is None:
            raise BadDays(Fault.UNREADABLE)
        days.update(self._numbered(each, last or self._middle, before=False) for each in numbers)
        return tuple(sorted(days))

    def _items(self, parts: list[str]) -> Iterator[tuple[str, Days]]:
        """A date can hold commas itself, so each item is the longest run of pieces that reads as one."""
        at = 0
        while at < len(parts):
            faults = []
            for end in range(min(len(parts), at + 2 * _LONGEST_RUN - 1), at, -2):
                found = self._item(item := "".join(parts[at:end]))
                if not isinstance(found, BadDays):
                    break
                # "July 15, 16" is two days, and not one in 2016. "July 15, 2026" is outside, and no list.
                if found.fault is not Fault.UNREADABLE and (end == at + 1 or re.search(r"\d{4}$", item)):
                    raise BadDays(found.fault, found.day)
                faults += [found] if found.fault is Fault.OUTSIDE else []
            else:
                if not _DAY_NUMBER.fullmatch(item):
                    yield item, self._run_together(item, faults)
                    at = end + 1
                    continue
                found = ()
            yield item, found
            at = end + 1

    def _run_together(self, text: str, faults: list[BadDays]) -> Days:
        found = [self._item(each) for each in _RUN_TOGETHER.split(text)[:_MOST_PIECES]]
        bad = [each for each in found if isinstance(each, BadDays)]
        if bad:
            is_a_list = all(each.fault is not Fault.UNREADABLE for each in bad)
            first = bad[0] if is_a_list else next(iter(faults), BadDays(Fault.UNREADABLE))
            raise BadDays(first.fault, first.day)
        return tuple(sorted(day for each in found if not isinstance(each, BadDays) for day in each))

    def _read_item(self, text: str) -> Days | BadDays:
        """A refusal is returned, so that it is cached too."""
        if not text or len(text) > _LONGEST_ITEM:
            return BadDays(Fault.UNREADABLE)
        if (word := " ".join(re.findall(r"\w+", fold(text)))) in _PHASES:
            phase = _PHASES[word]
            return self._calendar.days if phase is None else self._phases.get(phase) or BadDays(Fault.UNREADABLE)
        faults = []
        for read in (self._single, self._range, self._open_range):
            try:
                return read(text)
            except BadDays as bad:
                faults.append(bad.with_traceback(None))
        # Where it reads both as one day and as a range, as "July 20-22" does, the range is the likelier.
        return next((each for each in reversed(faults) if each.fault is not Fault.UNREADABLE), faults[0])

    def _single(self, text: str) -> Days:
        day, rest = self._date(text)
        if rest and ":" not in rest:  # In a list, the "16.07" after a date is the next date, and no time.
            raise BadDays(Fault.UNREADABLE)
        return (self._inside(self._day_at(day, rest) if rest else day),)

    def _range(self, text: str) -> Days:
        text = found[1] if (found := _FROM.fullmatch(text)) else text
        fault = BadDays(Fault.UNREADABLE)
        for cut in _THROUGH.finditer(text):
            try:
                first, last = self._ends(text[: cut.start()], text[cut.end() :])
                return self.between(first, last)
            except BadDays as bad:
                fault = fault if bad.fault is Fault.UNREADABLE else bad
        raise fault

    def _ends(self, start: str, end: str) -> tuple[date, date]:
        if _DAY_NUMBER.fullmatch(start) and not self._is_a_date(start):
            [last] = self._single(end)
            return self._numbered(start, last, before=True), last
        if (year := re.fullmatch(r"(.{1,4}), (\d{4})", end)) and re.match(r"[^\W\d]", start):  # "July 15-17, 2027"
            start, end = f"{start}, {year[2]}", year[1]
        if _DAY_NUMBER.fullmatch(end) and not self._is_a_date(end):
            if not re.match(r"[^\W\d]", start):  # "15-07-26" is one date.
                raise BadDays(Fault.UNREADABLE)
            [first] = self._single(start)
            return first, self._numbered(end, first, before=False)
        if not (self._is_a_date(start) and self._is_a_date(end)):
            raise BadDays(Fault.UNREADABLE)
        return self._single(start)[0], self._single(end)[0]

    def _open_range(self, text: str) -> Days:
        if found := _FROM.fullmatch(text):
            return self.between(self._single(found[1])[0], None)
        if found := _UNTIL.fullmatch(text):
            return self.between(None, self._single(found[1])[0])
        raise BadDays(Fault.UNREADABLE)

    def between(self, first: date | None, last: date | None) -> Days:
        """Returns the festival's days from one to another. A missing end is the festival's."""
        if first and last and last < first:
            raise BadDays(Fault.BACKWARDS)
        return tuple(day for day in self._calendar.days if (first or day) <= day <= (last or day))

    def _numbered(self, text: str, beside: date, before: bool) -> date:
        """The day with this number in the month of its neighbour, or across the turn of that month."""
        found = _DAY_NUMBER.fullmatch(text)
        number = int(found[1]) if found else 0
        near = (beside + ONE_DAY * (-n if before else n) for n in range(62))
        same_month = (each for each in self._calendar.days if each.replace(day=1) == beside.replace(day=1))
        day = next((each for each in (*same_month, *near) if each.day == number), None)
        if day is None:
            raise BadDays(Fault.UNREADABLE)
        _check_first_word(text, day)
        return self._inside(day)

    def _is_a_date(self, text: str) -> bool:
        try:
            self._date(text)
        except BadDays as bad:
            return bad.fault is not Fault.UNREADABLE
        return True

    def _date(self, text: str) -> tuple[date, str]:
        """Returns the date or the weekday that the text starts with, and the rest."""
        if len(text) > _LONGEST_ITEM:
            raise BadDays(Fault.UNREADABLE)
        try:
            day, rest = split_date(text, self._order, self._middle, dates_only=True)
        except ValueError:
            raise BadDays(Fault.UNREADABLE) from None
        if day:
            if not self._starts_with_the_month(text):
                _check_first_word(text, day)
            return day, rest
        word = _FIRST_WORD.fullmatch(text)
        if word is None or (weekday := _weekday(word[1])) is None:
            raise BadDays(Fault.UNREADABLE)
        days = [each for each in self._calendar.days if each.weekday() == weekday]
        if number := _DAY_NUMBER.fullmatch(word[2]):  # "Fri 16"
            days = [each for each in days if each.day == int(number[1])]
            if len(days) == 1:
                return days[0], ""
            raise BadDays(Fault.UNREADABLE)
        if word[2] and not _is_a_time(word[2]):
            raise BadDays(Fault.UNREADABLE)
        if len(days) != 1:
            raise BadDays(Fault.WHICH_WEEK if days else Fault.OUTSIDE)
        return days[0], word[2]

    def _starts_with_the_month(self, text: str) -> bool:
        word = _FIRST_WORD.fullmatch(text)
        with suppress(ValueError):
            # "mar 13/07" is a Tuesday in Spanish, and still a date without its first word.
            return bool(word and not split_date(word[2], self._order, self._middle, dates_only=True)[0])
        return False

    def _day_at(self, day: date, text: str) -> date:
        if not _is_a_time(text):
            raise BadDays(Fault.UNREADABLE)
        clock, zone = split_zone(text)
        if since_midnight(clock) in (timedelta(), ONE_DAY):  # A date cell that shows its time.
            return day
        at = datetime.combine(day, time(), zone or self._calendar.zone) + since_midnight(clock)
        return max(self._calendar.day_of(at), min(day, self._calendar.first_day))

    def _inside(self, day: date) -> date:
        if not self._calendar.first_day <= day <= self._calendar.last_day:
            raise BadDays(Fault.OUTSIDE, day)
        return day


def _is_a_time(text: str) -> bool:
    try:
        since_midnight(split_zone(text)[0])
    except ValueError:
        return False
    return True


def _weekday(word: str) -> int | None:
    return _SHORT_WEEKDAYS.get(word.lower(), weekday_of(word))


def _check_first_word(text: str, day: date) -> None:
    """The reader of dates skips any first word. But "until 17 July" is not that day, and "Sat 16 July" is a slip."""
    word = _FIRST_WORD.fullmatch(text)
    if word is None or word[1].lower() in _ARTICLES or _weekday(word[1]) == day.weekday():
        return
    if _weekday(word[1]) is not None:
        raise BadDays(Fault.WRONG_WEEKDAY, day)
    if len(word[1]) > 3 or _FROM.fullmatch(text) or _UNTIL.fullmatch(text) or fold(word[1]) in ("not", "no", "nur"):
        raise BadDays(Fault.UNREADABLE)  # What is left are short weekdays that mean another day in each language.
