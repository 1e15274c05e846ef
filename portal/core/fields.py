"""The kinds of value that people and programs enter, with their limits."""

import re
import unicodedata
from datetime import UTC, date, datetime, time
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    WithJsonSchema,
)

from portal.core.i18n.translation import _

MAX_ID = 2**53
MAX_NAME = 200
MAX_NOTE = 10_000
FIRST_YEAR, LAST_YEAR = 1970, 2999

_CONTROL = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\u200b\ufeff]")
_EMAIL = re.compile(r'[^\s@<>(),;:"]+@[^\s@<>(),;:".]+(\.[^\s@<>(),;:".]+)*')


class Fields(BaseModel):
    """What a use case is given. A page and an API route fill the same one."""

    model_config = ConfigDict(from_attributes=True, allow_inf_nan=False, defer_build=True)


def tidy_text(text: str) -> str:
    """Returns the text in NFC, trimmed, and without the control characters that no page, PDF or database can hold."""
    if text.isascii() and text.isprintable():  # As most cells of a long list are.
        return text.strip()
    return unicodedata.normalize("NFC", _CONTROL.sub("", text)).strip()


def tidy_line(text: str) -> str:
    return " ".join(tidy_text(text).split())


def is_email(text: str) -> bool:
    return len(text) <= 254 and _EMAIL.fullmatch(text) is not None


def one_a_line(value: Any) -> Any:
    """Reads a list from a text area, with one entry on each line. A list stays as it is."""
    return [line for line in value.splitlines() if line.strip()] if isinstance(value, str) else value or []


def _line(value: Any) -> Any:
    return tidy_line(value) if isinstance(value, str) else value


def _line_or_none(value: Any) -> Any:
    return tidy_line(value) or None if isinstance(value, str) else value


def _text_or_none(value: Any) -> Any:
    return tidy_text(value) or None if isinstance(value, str) else value


def _email(text: str) -> str:
    if not is_email(text):
        raise ValueError(_("This is not an email address."))
    return text


def _not_a_number(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError(_("Give this as text, not as a number."))
    return value


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(_("Enter a whole number."))
    return value


def _plausible(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(_("Enter a year from %(first)s to %(last)s.", first=FIRST_YEAR, last=LAST_YEAR))
    return day


def _in_utc(instant: datetime) -> datetime:
    _plausible(instant)
    return instant.astimezone(UTC)


def _minute(value: time) -> time:
    return time(value.hour, value.minute)


_Whole = BeforeValidator(_not_a_boolean)
_Short = Annotated[str, StringConstraints(max_length=MAX_NAME)]

Id = Annotated[int, Field(ge=1, le=MAX_ID), _Whole]
Quantity = Annotated[int, Field(ge=1, le=1_000_000), _Whole]
Count = Annotated[int, Field(ge=0, le=1_000_000_000), _Whole]
Rank = Annotated[int, Field(ge=-1_000_000, le=1_000_000), _Whole]
Name = Annotated[str, StringConstraints(min_length=1, max_length=MAX_NAME), BeforeValidator(_line)]
Line = Annotated[_Short | None, BeforeValidator(_line_or_none)]
Note = Annotated[Annotated[str, StringConstraints(max_length=MAX_NOTE)] | None, BeforeValidator(_text_or_none)]
Email = Annotated[str, BeforeValidator(_line), AfterValidator(_email)]
OptionalEmail = Annotated[Email | None, BeforeValidator(_line_or_none)]
Day = Annotated[date, BeforeValidator(_not_a_number), AfterValidator(_plausible)]
Instant = Annotated[AwareDatetime, BeforeValidator(_not_a_number), AfterValidator(_in_utc)]
ClockTime = Annotated[
    time,
    BeforeValidator(lambda value: "00:00" if value == "24:00" else _not_a_number(value)),
    AfterValidator(_minute),
    PlainSerializer(lambda value: value.strftime("%H:%M"), when_used="json"),
    WithJsonSchema({"type": "string", "pattern": r"^\d\d:\d\d$", "examples": ["06:00"]}),
]
