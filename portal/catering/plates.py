"""What each person can eat, read from their extra fields and without their name."""

import json
import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Text, cast, select

from portal.catering.settings import FoodFields
from portal.core.db.database import batches
from portal.core.i18n.folding import fold
from portal.engine.field_values import value_text
from portal.extra_fields import definitions
from portal.extra_fields.values import Definition
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.reports.queries import ids_in, joined, rows_of

# What people write where they have nothing to say, without accents.
_NOTHING = frozenset(
    [
        "",
        "no",
        "none",
        "nothing",
        "n/a",
        "na",
        "nil",
        "false",
        "no allergies",
        "none known",
        "nein",
        "keine",
        "nichts",
        "keine allergien",
        "nee",
        "geen",
        "nvt",
        "n.v.t",
        "non",
        "aucune",
        "ninguna",
        "nei",
        "nej",
        "ingen",
        "inga",
    ]
)


class Plate(NamedTuple):
    """Someone with several diets has one plate that meets them all, so that plates add up to meals."""

    diet: tuple[str, ...] = ()
    allergies: tuple[str, ...] = ()


USUAL = Plate()


class Plates:
    """Everyone's plate. Spellings that differ only in their case are one."""

    def __init__(self, festival: Festival, fields: FoodFields) -> None:
        defined = definitions.of_festival(festival)
        self._diet, self._allergies = (
            (defined.find(label) or Definition(0, label)) if label else None for label in fields
        )
        self._spellings: dict[str, str] = {}
        self.by_person: dict[int, Plate] = self._read(festival) if any(fields) else {}

    def as_spelt_today(self, diet: Iterable[str], allergies: Iterable[str]) -> Plate:
        """Returns the plate of an order, whose options may have been renamed or folded since."""
        return Plate(self._spelt(self._diet, diet), self._spelt(self._allergies, allergies))

    def _read(self, festival: Festival) -> dict[int, Plate]:
        """Deleted people are read too, as what they ate was served. Many have the very same fields."""

        def plate_in(stored: str) -> Plate:
            fields = {key.casefold(): value for key, value in json.loads(stored).items()}
            return plate_of(_texts(self._diet, fields), _texts(self._allergies, fields))

        @cache
        def plate_of(*texts: tuple[str, ...]) -> Plate:
            return self.as_spelt_today(*(filter(_says_something, each) for each in texts))

        stored = cast(Participant.fields, Text)
        query = select(stored, joined(Participant.id)).where(Participant.festival_id == festival.id).group_by(stored)
        found: dict[int, Plate] = {}
        wordy: list[int] = []
        for ids, text in sorted((sorted(ids_in(ids)), text) for text, ids in rows_of(query)):
            if (plate := plate_in(text)) != USUAL:
                found |= dict.fromkeys(ids, plate)
                wordy += ids if any(" " in each for texts in plate for each in texts) else ()
        for batch in batches(wordy):
            names = rows_of(select(Participant.id, Participant.name).where(Participant.id.in_(batch)))
            found |= {id_: _without(name, found[id_]) for id_, name in names}
        return found

    def _spelt(self, definition: Definition | None, texts: Iterable[str]) -> tuple[str, ...]:
        options = ((definition and definition.option_for(text)) or text for text in texts)
        return tuple(sorted({self._spellings.setdefault(text.casefold(), text) for text in options}, key=fold))


def _texts(definition: Definition | None, fields: dict[str, Any]) -> tuple[str, ...]:
    """A yes stands for the field itself, as in a column "Vegan"."""
    if definition is None:
        return ()
    value = fields.get(definition.label.casefold())
    parts = (each for each in (value if isinstance(value, list) else [value]) if each is not None)
    return tuple(definition.label if each is True else " ".join(value_text(each).split()) for each in parts)


def _says_something(text: str) -> bool:
    return fold(text).strip(" -–—./!") not in _NOTHING


def _without(name: str, plate: Plate) -> Plate:
    """Takes out a whole name. One word of it stays, since Olive or Mr Fish may be just what must not be served."""
    if " " not in name or not any(name.lower() in text.lower() for texts in plate for text in texts):
        return plate
    whole = re.compile(re.escape(name), re.IGNORECASE)
    return Plate(*(tuple(whole.sub("…", text) for text in texts) for texts in plate))
