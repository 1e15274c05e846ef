"""Reads when a shift is from the cells that say so."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import NamedTuple

from portal.core.i18n.times import full_day
from portal.core.i18n.translation import _
from portal.engine.days import Calendar
from portal.engine.spans import Span
from portal.imports.shifts.columns import PlanTarget
from portal.imports.tables.dates import DateOrder, since_midnight, split_date, split_zone, weekday_of

_RANGE = re.compile(r"(.+?)(?:\s*[-–—]\s*|\s+(?:to|until|bis|tot|à|a|til|till)\s+)(.+)", re.IGNORECASE)
_DECIMAL = re.compile(r"([01]?\d|2[0-4])[.,](\d\d?)")
_PART_OF_A_DAY = re.compile(r"0[.,]\d{3,17}")  # A spreadsheet's time that has lost its format.
_HALF_A_DAY = timedelta(hours=12)


class Decimals(StrEnum):
    """What follows the point, in a plan that has times such as 12.75 or 9.5."""

    MINUTES = "minutes"
    HOURS_WHERE_UNSURE = "hours_where_unsure"
    HOURS = "hours"


class BadTime(Exception):
    def __init__(self, target: PlanTarget, message: str) -> None:
        super().__init__(message)
        self.target, self.message = target, message


class When(NamedTuple):
    date: str
    start: str
    end_date: str
    end: str


def names_a_day(text: str) -> bool:
    try:
        day, rest = split_date(text[:60], DateOrder.DAY_FIRST, date(2000, 7, 1), dates_only=True)
    except ValueError:
        return True  # Perhaps with the month first.
    return (day is not None and not rest) or (len(text) > 2 and weekday_of(text[:60]) is not None)


def split_hours(text: str) -> tuple[str, str]:
    """Splits "10:00–14:00". In "6-9pm", both are in the evening."""
    found = _RANGE.fullmatch(text)
    if found is None:
        return text, ""
    start, end = found.groups()
    if re.fullmatch(r"[\d:.]+", start) and re.search(r"p\.?m\.?$", end, re.IGNORECASE):
        try:
            if since_midnight(start) + _HALF_A_DAY < since_midnight(end):
                return f"{start}pm", end
        except ValueError:
            return start, end
    return start, end


@dataclass
class TimeReader:
    calendar: Calendar
    order: DateOrder
    decimals: Decimals | None
    unsure: list[str] = field(default_factory=list)  # The times found that may be decimal hours.

    def span(self, when: When) -> Span:
        unsure = [text for text in (when.start, when.end) if _may_be_decimal(text)]
        self.unsure += unsure
        in_hours = self.decimals is Decimals.HOURS or (self.decimals is Decimals.HOURS_WHERE_UNSURE and bool(unsure))
        if unsure and self.decimals is None:
            message = _("“%(text)s” is no clear time. Say how to read it, or write it like 9:30.", text=unsure[-1])
            raise BadTime(PlanTarget.END if unsure[-1] == when.end else PlanTarget.START, message)
        day = self._day(PlanTarget.DATE, when.date)
        start, _is_dated = self._moment(PlanTarget.START, when.start, day, in_hours)
        last_day = self._day(PlanTarget.END_DATE, when.end_date)
        end, is_dated = self._moment(PlanTarget.END, when.end, last_day or day or start.date(), in_hours)
        if not is_dated and not last_day and self._instant(end) < self._instant(start):
            end += timedelta(days=1)
        span = Span(self._instant(start), self._instant(end))
        if span.end <= span.start:
            raise BadTime(PlanTarget.END, _("The end must be after the start."))
        if not span.overlaps(self.calendar.span):
            raise BadTime(PlanTarget.DATE, _("%(date)s is not a day of the festival.", date=full_day(start.date())))
        return span

    def _instant(self, moment: datetime) -> datetime:
        """A time is on the festival's clock, unless it names another."""
        local = moment.astimezone(self.calendar.zone) if moment.tzinfo else moment
        return self.calendar.instant(local.date(), local.time())

    def _moment(self, target: PlanTarget, text: str, day: date | None, in_hours: bool) -> tuple[datetime, bool]:
        """Returns it, and whether the cell has a date of its own."""
        own_day, rest = self._split(target, text, dates_only=False)
        if (day := own_day or day) is None:
            raise BadTime(PlanTarget.DATE, _("Write a date like 2027-07-16 or 16.07.2027."))
        rest, zone = split_zone(rest or ("0" if own_day else ""))
        try:
            return datetime.combine(day, time(), zone) + _time_of_day(rest, in_hours), bool(own_day)
        except ValueError:
            found = _("“%(text)s” is not a time.", text=text) if text else _("The time is missing.")
            raise BadTime(target, f"{found} {_('Write a time like 9:00, 21.30 or 9pm.')}") from None

    def _day(self, target: PlanTarget, text: str) -> date | None:
        day = self._split(target, text, dates_only=True)[0] if text else None
        if day or (weekday := weekday_of(text)) is None:
            if text and not day and target is PlanTarget.END_DATE:
                raise BadTime(target, _("Write a date like 2027-07-16 or 16.07.2027."))
            return day
        days = [each for each in self.calendar.days if each.weekday() == weekday]
        return days[0] if len(days) == 1 else None

    def _split(self, target: PlanTarget, text: str, dates_only: bool) -> tuple[date | None, str]:
        middle = self.calendar.days[len(self.calendar.days) // 2]
        try:
            return split_date(text, self.order, middle, dates_only)
        except ValueError:
            raise BadTime(target, _("There is no such date as %(text)s.", text=text)) from None


def _may_be_decimal(text: str) -> bool:
    """12.75 has no such minutes, and 9.5 could be 9:30 or 9:50."""
    found = _DECIMAL.fullmatch(text)
    return found is not None and (int(found[2]) > 59 or (len(found[2]) == 1 and found[2] != "0"))


def _time_of_day(text: str, in_hours: bool) -> timedelta:
    if _PART_OF_A_DAY.fullmatch(text):
        return timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    if found := _DECIMAL.fullmatch(text):
        minutes = int(found[2].ljust(2, "0"))
        text = f"{found[1]}:{round(minutes * 0.6) if in_hours else minutes:02}"
    return since_midnight(text)
