"""Keeps what a scan said as a code and values, and puts that into the language of whoever reads it."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import NotRequired, Protocol

from typing_extensions import TypedDict  # Before Python 3.12, pydantic takes only this one.

from portal.core.i18n.languages import ENGLISH, speaking
from portal.core.i18n.times import clock_time, is_near, short_day, weekday
from portal.core.i18n.translation import translate
from portal.engine.days import Calendar
from portal.engine.scans.verdicts import Note
from portal.scanning.old_messages import reworded
from portal.scanning.wordings import WORDINGS

_WEEKDAY_WITHIN = timedelta(days=6)


class StoredNote(TypedDict):
    """A note as the log keeps it. Its time is what the festival's clock showed, so it needs no calendar to be read."""

    code: str
    number: NotRequired[int]
    out_of: NotRequired[int]
    text: NotRequired[str]
    item: NotRequired[str]  # The name of an item that was refused beside what was given.
    time: NotRequired[str]  # Like 12:41.
    day: NotRequired[str]  # Like 2027-07-16. Only where the time alone would not say enough.
    within_a_week: NotRequired[bool]  # The day is so near that its weekday says enough.


class HasNote(Protocol):
    """A scan, an answer, one of their items, or a conflict. Each also has its note in English, as `message`."""

    @property
    def note(self) -> StoredNote | None: ...

    @property
    def message(self) -> str: ...


def stored_note(note: Note, calendar: Calendar, now: datetime) -> StoredNote:
    """Turns the engine's note, given at `now`, into what the log keeps."""
    stored = StoredNote(code=note.code.value)
    if note.number is not None:
        stored["number"] = note.number
    if note.out_of is not None:
        stored["out_of"] = note.out_of
    if note.text is not None:
        stored["text"] = note.text
    if note.item is not None:
        stored["item"] = note.item
    if note.day is not None and note.at is not None:
        stored["day"], stored["within_a_week"] = note.day.isoformat(), abs(note.at - now) < _WEEKDAY_WITHIN
    elif note.at is not None:
        stored["time"] = clock_time(note.at, calendar)
        if not is_near(note.at, calendar, now):
            stored["day"] = note.at.astimezone(calendar.zone).date().isoformat()
    return stored


def in_english(note: StoredNote) -> str:
    """Words a note for the log's `message`, which webhooks, exports and the API's lists give."""
    if "day" not in note:  # Nearly every scan, and nothing in it depends on the language.
        return _filled_in(_wording_for(note), note)
    with speaking(ENGLISH):
        return _filled_in(_wording_for(note), note)


def worded(record: HasNote) -> str:
    """Returns what a scan said, in the reader's language."""
    if (note := record.note) is None or note["code"] not in WORDINGS:
        return reworded(record.message)
    return in_the_readers_words(note)


def in_the_readers_words(note: StoredNote) -> str:
    return _filled_in(translate(_wording_for(note)), note)


def _filled_in(wording: str, note: StoredNote) -> str:
    said = wording % _values_of(note)
    return f"{note['item']}: {said}" if "item" in note else said


def _wording_for(note: StoredNote) -> str:
    *fuller, barest = WORDINGS[note["code"]]
    if not fuller:
        return barest
    lacking = [f"%({name})s" for name in ("number", "out_of", "text", "time") if not note.get(name)]
    return next((each for each in fuller if not any(gap in each for gap in lacking)), barest)


def _values_of(note: StoredNote) -> Mapping[str, object]:
    time, day = note.get("time"), None
    if "day" in note:
        day = (weekday if note.get("within_a_week") else short_day)(date.fromisoformat(note["day"]))
        time = f"{day} {time}"
    return {name: note.get(name) for name in ("number", "out_of", "text")} | {"time": time, "day": day}
