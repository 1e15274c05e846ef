"""What a question offers where that comes from the festival: its sections, its days, and times to work."""

from datetime import datetime

from pydantic import TypeAdapter

from portal.core.db.database import db
from portal.core.fields import Instant
from portal.core.i18n import times
from portal.engine.enums import GroupKind
from portal.engine.on_site import Days
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.questions.questions import FieldType, Question
from portal.shifts.models import TimeSlot

_INSTANT: TypeAdapter[datetime] = TypeAdapter(Instant)


def choices_of(festival: Festival, question: Question) -> list[tuple[str, str]]:
    """Pairs of value and text."""
    if question.field_type is FieldType.AVAILABILITY:
        return _periods(festival)
    if question.field_type is FieldType.DAYS:
        return [(day.isoformat(), times.short_day(day)) for day in days_offered(festival, question)]
    if question.field_type is FieldType.SECTIONS:
        wanted = {name.casefold() for name in question.options}
        return [(each.name, each.name) for each in sections_of(festival) if not wanted or each.name_key in wanted]
    return [(option, option) for option in question.options]


def days_offered(festival: Festival, question: Question) -> Days:
    """Returns the days of the question's phases. Where the festival has none of those, it offers every day."""
    offered = tuple(day for phase, days in festival.phases.items() if phase in question.phases for day in days)
    return offered or festival.calendar.days


def sections_of(festival: Festival) -> list[Group]:
    return list(db.session.scalars(Group.of(festival.id).filter_by(kind=GroupKind.SECTION).order_by(Group.name_key)))


def read_period(text: str) -> Span:
    """Reads a period from `start/end`. Raises a ValueError for anything else."""
    start, end = map(_INSTANT.validate_python, text.split("/"))
    if end <= start:
        raise ValueError(text)
    return Span(start, end)


def period_in_words(festival: Festival, span: Span) -> str:
    calendar = festival.calendar
    if span == calendar.span_of(day := calendar.day_of(span.start)):
        return times.short_day(day)
    end = times.long_time if (span.end - span.start).days else times.clock_time
    return f"{times.long_time(span.start, calendar)}–{end(span.end, calendar)}"


def _periods(festival: Festival) -> list[tuple[str, str]]:
    """The time slots, or the days of a festival that has none."""
    spans = [Span(slot.starts_at, slot.ends_at) for slot in TimeSlot.all_of(festival.id, TimeSlot.starts_at)]
    return [
        (f"{span.start:%Y-%m-%dT%H:%M:%SZ}/{span.end:%Y-%m-%dT%H:%M:%SZ}", period_in_words(festival, span))
        for span in dict.fromkeys(spans or map(festival.calendar.span_of, festival.calendar.days))
    ]
