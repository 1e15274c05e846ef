"""Reads what is entered for extra fields as their definitions say, and puts values in words."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from portal.core.fields import tidy_line
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.engine.field_values import value_text
from portal.extra_fields.models import ValueType

_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "ja", "j", "wahr", "waar", "oui", "sí", "si"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "nee", "onwaar", "non", "nej", "nei"), False),
}
_YEAR_FIRST = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[T ]00:00(?::00)?)?")
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[-+]?[0-9]+)?", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_LARGEST = 1e15


@dataclass(frozen=True)
class Definition:
    """One extra field. It holds no record, so that it can be cached."""

    id: int
    label: str
    field_type: ValueType = ValueType.TEXT
    options: tuple[str, ...] = ()
    multiple: bool = False
    private: bool = False
    show_at_desk: bool = False
    ask_on_links: bool = False
    show_at_checkpoint_ids: tuple[int, ...] = ()
    former_labels: tuple[str, ...] = ()
    spellings: Mapping[str, str] = field(default_factory=dict, hash=False)

    def read(self, value: Any) -> Any:
        """Returns the value as it is stored, or None for an empty one. Raises a ValueError that says what is wrong."""
        given = [each for each in (value if isinstance(value, list) else [value]) if each not in (None, "")]
        if not given:
            return None
        if self.field_type is ValueType.TEXT:
            return value if isinstance(value, str) else ", ".join(map(value_text, given))
        texts = [tidy_line(value_text(each)) for each in given]
        if self.field_type is ValueType.CHOICE and self.multiple:
            chosen = {option for text in texts for option in self._options_in(text)}
            return [option for option in self.options if option in chosen] or None
        if len(texts) > 1:
            raise ValueError(_("Give one answer."))
        return self._read_one(texts[0]) if texts[0] else None

    def tidied(self, value: Any) -> Any:
        """Returns the value as it is stored. What cannot be read stays as it is, so that nothing is lost."""
        with suppress(ValueError):
            return self.read(value)
        if self.field_type is ValueType.CHOICE and (self.multiple or isinstance(value, list)):
            return list(dict.fromkeys(self.option_for(text) or text for text in self._parts(value)))
        return value

    def strays_in(self, value: Any) -> list[str]:
        """Returns what in a value is none of the options, or not of the field's type."""
        with suppress(ValueError):
            self.read(value)
            return []
        if self.field_type is ValueType.CHOICE and self.multiple:
            return [text for text in self._parts(value) if not self.option_for(text)]
        return [", ".join(map(value_text, value)) if isinstance(value, list) else value_text(value)]

    def option_for(self, text: str) -> str | None:
        return self._by_spelling.get(tidy_line(text).casefold())

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {**self.spellings, **{option.casefold(): option for option in self.options}}

    def _read_one(self, text: str) -> Any:
        if self.field_type is ValueType.CHOICE:
            return self._option(text)
        reader = {ValueType.DATE: read_date, ValueType.NUMBER: _number, ValueType.BOOLEAN: _yes_or_no}
        return reader[self.field_type](self.spellings.get(text.casefold(), text))

    def _option(self, text: str) -> str:
        if option := self.option_for(text):
            return option
        offered = ", ".join(self.options[:20]) + ", …" * (len(self.options) > 20)
        raise ValueError(_("“%(value)s” is not one of the options: %(options)s.", value=text[:60], options=offered))

    def _options_in(self, text: str) -> list[str]:
        return [self._option(part) for part in self._parts(text)]

    def _parts(self, value: Any) -> list[str]:
        """Splits a cell that lists several. An option with a comma in it stays whole."""
        parts = [value_text(each) for each in (value if isinstance(value, list) else [value]) if each is not None]
        for separator in (";", "\n", ","):
            parts = [each for part in parts for each in ([part] if self.option_for(part) else part.split(separator))]
        return [part.strip() for part in parts if part.strip()]


class Definitions(tuple[Definition, ...]):
    """A festival's definitions, in the order in which they were made."""

    def find(self, title: str) -> Definition | None:
        """Finds the field that has or had this label, whatever the letter case."""
        return self._by_title.get(title.casefold())

    @cached_property
    def _by_title(self) -> dict[str, Definition]:
        former = {title.casefold(): each for each in self for title in each.former_labels}
        return former | {each.label.casefold(): each for each in self}

    def tidied(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """Returns someone's fields, with each that is defined under its label and of its type, as far as it can be.

        Where two titles lead to one field and say different things, the second stays a free field.
        """
        if not self:
            return dict(fields)
        tidy: dict[str, Any] = {}
        for title, value in fields.items():
            definition = self.find(title)
            label, typed = (definition.label, definition.tidied(value)) if definition else (title, value)
            rival = fields.get(label, tidy.get(label)) if label != title else None
            if definition and rival is not None and definition.tidied(rival) != typed:
                tidy[title] = value
            elif typed is not None:
                tidy[label] = typed
        return tidy

    def checked(self, fields: Mapping[str, Any], before: Mapping[str, Any], at: str = "fields") -> dict[str, Any]:
        """Returns the fields to store, or refuses a new value that its definition does not allow.

        What is as `before` is not judged, so a stray spelling never stops another change. None empties a field.
        """
        changed = {title: value for title, value in fields.items() if not _same(value, before.get(title))}
        after = self.tidied(
            {title: value for title, value in fields.items() if value is not None and title not in changed}
        )
        errors: FieldErrors = {}
        for title, value in fields.items():
            definition = self.find(title)
            if definition and value is None and title not in before and definition.label not in changed:
                after.pop(definition.label, None)
            elif title in changed and value is not None:
                try:
                    after[definition.label if definition else title] = definition.read(value) if definition else value
                except ValueError as error:
                    errors[f"{at}.{title}"] = [str(error)]
        if errors:
            name, messages = next(iter(errors.items()))
            raise Problem(422, "validation_failed", f"{name}: {messages[0]}", errors)
        return {title: after[title] for title in (*before, *after) if after.get(title) is not None}

    def without_private(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        return {title: value for title, value in fields.items() if not self.is_private(title)}

    def is_private(self, title: str) -> bool:
        definition = self.find(title)
        return definition is not None and definition.private


def shown(definitions: Iterable[Definition], fields: Mapping[str, Any]) -> dict[str, Any]:
    """Returns what someone has in these fields, by label. It has none of their other fields."""
    wanted = definitions if isinstance(definitions, Definitions) else Definitions(definitions)
    theirs = wanted.tidied(fields) if wanted else {}
    return {each.label: theirs[each.label] for each in wanted if each.label in theirs}


def in_words(value: Any) -> str:
    """Returns a value as the reader's language has it."""
    match value:
        case None:
            return ""
        case bool():
            return _("Yes") if value else _("No")
        case list():
            return ", ".join(filter(None, map(in_words, value)))
        case str() if len(value) == 10 and _YEAR_FIRST.fullmatch(value):
            with suppress(ValueError):
                return times.full_day(date.fromisoformat(value))
    return value_text(value)


def read_date(text: str) -> str:
    """Reads a date in which the day and the month cannot be mistaken, and returns it as YYYY-MM-DD."""
    iso, dotted = _YEAR_FIRST.fullmatch(text), _DOTTED.fullmatch(text)
    if parts := iso.groups() if iso else dotted.groups()[::-1] if dotted else None:
        with suppress(ValueError):
            if (day := date(*map(int, parts))).year >= 1900:
                return day.isoformat()
    raise ValueError(_("Enter a date like 2027-07-16."))


def _number(text: str) -> int | float:
    if _NUMBER.fullmatch(text) and not _THOUSANDS_OR_DECIMALS.fullmatch(text):
        number = float(text.replace(",", "."))
        if math.isfinite(number) and abs(number) < _LARGEST:
            return int(number) if number.is_integer() else number
    raise ValueError(_("Enter a number."))


def _yes_or_no(text: str) -> bool:
    if (answer := _YES_OR_NO.get(text.casefold())) is None:
        raise ValueError(_("Answer yes or no."))
    return answer


def _same(one: Any, other: Any) -> bool:
    return bool(one == other) and isinstance(one, bool) == isinstance(other, bool)
