"""What can be entered about a participant, and the columns that follow from it."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from portal.core import clock
from portal.core.fields import MAX_NAME, MAX_NOTE, Fields, Id, Line, Name, Note, OptionalEmail
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import ParticipantType
from portal.festivals.day_lists import DayList
from portal.participants.models import ParticipantStatus
from portal.participants.spellings import search_columns

FIRST_YEAR_OF_BIRTH = 1900
MAX_FIELDS = 300

_HAN_AND_HANGUL = "\u3005\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff\uac00-\ud7a3"
_EAST_ASIAN_SURNAME = re.compile(f"[{_HAN_AND_HANGUL}]+")  # One in katakana is a foreigner's, and comes last.
_EAST_ASIAN = re.compile(f"[{_HAN_AND_HANGUL}\u3041-\u30ff]+")

_FieldValue = Note | bool | int | float | Annotated[list[Note], Field(max_length=MAX_FIELDS)]
ExtraValues = Annotated[dict[Name, _FieldValue], Field(max_length=MAX_FIELDS)]


def _number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _date_or_none(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError(_("Give this as text, not as a number."))
    return value.strip() or None if isinstance(value, str) else value


def _born(day: date) -> date:
    if day.year < FIRST_YEAR_OF_BIRTH or day > clock.now().date():
        raise ValueError(_("Enter a date from %(first)s to today.", first=FIRST_YEAR_OF_BIRTH))
    return day


BirthDate = Annotated[Annotated[date, AfterValidator(_born)] | None, BeforeValidator(_date_or_none)]


class ChoosesType(Fields):
    """For fields that have a `participant_type` and a `crowd_type_id`, which a page offers as one select.

    The option of a crowd type is "crew:17", or ":17" where it leaves the base type open.
    """

    @model_validator(mode="before")
    @classmethod
    def _as_two_fields(cls, given: Any) -> Any:
        choice = given.get("participant_type") if isinstance(given, dict) else None
        if not isinstance(choice, str) or ":" not in choice:
            return given
        base_type, _colon, crowd_type_id = choice.partition(":")
        return given | {"participant_type": base_type or None, "crowd_type_id": crowd_type_id}


class ParticipantFields(ChoosesType):
    name: Line = Field(None, description="Required, unless `first_name` or `last_name` is given.")
    first_name: Line = None
    last_name: Line = None
    participant_type: ParticipantType = ParticipantType.CREW
    crowd_type_id: Id | None = Field(
        None,
        description="The crowd type that they are shown as. Changing it makes it their only one, and gives them its "
        "`base_type`. Null takes them out of all.",
    )
    status: ParticipantStatus = ParticipantStatus.ACTIVE
    email: OptionalEmail = None
    phone: Line = None
    date_of_birth: BirthDate = None
    affiliation: Line = None
    role: Line = None
    external_id: Annotated[Line, BeforeValidator(_number_as_text)] = None
    notes: Note = Field(None, description="For organisers only.")
    days: DayList = Field(None, description="Their own days on site. Null, or an empty list, follows their groups.")
    group_ids: list[Id] = Field(default_factory=list, max_length=1000)
    fields: ExtraValues = Field(default_factory=dict)

    def columns(self) -> dict[str, Any]:
        name = self.name or joined_name(self.first_name, self.last_name)
        if not name:
            raise invalid("name", _("This is required."))
        if len(name) > MAX_NAME:
            raise invalid("name", _("Use at most %(limit)s characters.", limit=MAX_NAME))
        filled = {title: value for title, value in self.fields.items() if value is not None}
        columns = self.model_dump(exclude={"group_ids", "crowd_type_id"}) | {"name": name, "fields": filled}
        return columns | search_columns(columns)


def joined_name(first_name: str | None, last_name: str | None) -> str:
    """Puts the surname first where both parts are written in Chinese, Japanese or Korean."""
    if first_name and last_name and _EAST_ASIAN_SURNAME.fullmatch(last_name) and _EAST_ASIAN.fullmatch(first_name):
        return f"{last_name} {first_name}"
    return " ".join(filter(None, (first_name, last_name)))


def parts_after_correction(
    name: str, old_name: str, first_name: str | None, last_name: str | None
) -> tuple[str | None, str | None]:
    """Splits a corrected name into a first and a last name, in the way that the old one was split."""
    if not first_name and not last_name:
        return None, None
    words, first, last = (text.replace(",", " ").split() for text in (name, first_name or "", last_name or ""))
    if not first or not last:
        alone = " ".join(first or last)
        if f" {alone} " not in f" {' '.join(words)} ":  # It is what was corrected.
            alone = " ".join(words[: len(first)] if first else words[-len(last) :])
        return (alone, None) if first else (None, alone)
    if len(words) < 2:
        return (name if words == first else None), (name if words == last else None)
    surname_leads = old_name.replace(",", " ").split() == last + first != first + last
    head, tail = (last, first) if surname_leads else (first, last)
    is_head_untouched = words[: len(head)] == head and words[-len(tail) :] != tail and len(words) > len(head)
    cut = len(head) if is_head_untouched else max(1, len(words) - len(tail))
    before, after = " ".join(words[:cut]), " ".join(words[cut:])
    return (after, before) if surname_leads else (before, after)


def joined_notes(notes: Iterable[str | None]) -> str | None:
    """Joins two people's notes, each once, as far as they fit."""
    return "\n\n".join(dict.fromkeys(filter(None, notes)))[:MAX_NOTE] or None
