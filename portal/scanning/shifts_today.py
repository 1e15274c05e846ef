"""Today's shifts, for a scan that shows all about someone."""

from datetime import datetime

from portal.core.i18n.times import clock_time
from portal.engine.spans import Span
from portal.engine.words import Action, CheckpointType, Result
from portal.festivals.models import Festival
from portal.scanning.answers import ScanAnswer, ScannedShift
from portal.scanning.stations import Station
from portal.shifts.assignments import shifts_of


def add_shifts(festival: Festival, station: Station, action: Action, answer: ScanAnswer) -> ScanAnswer:
    """An ordinary scan at a gate or a dispenser costs no query here."""
    shows_all = action is Action.VERIFY or station.post.checkpoint_type is CheckpointType.SCANNER
    if shows_all and answer.participant and answer.result is Result.GRANTED:
        today = station.calendar.span_of(station.calendar.day_of(answer.timestamp))
        answer.shifts = [
            _shown(station, shift.title, shift.starts_at, shift.ends_at)
            for shift in shifts_of(festival, answer.participant.id)
            if Span(shift.starts_at, shift.ends_at).overlaps(today)
        ]
    return answer


def _shown(station: Station, title: str, start: datetime, end: datetime) -> ScannedShift:
    hours = f"{clock_time(start, station.calendar)}–{clock_time(end, station.calendar)}"
    return ScannedShift(title=title, starts_at=start, ends_at=end, hours=hours)
