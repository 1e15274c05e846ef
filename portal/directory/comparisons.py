"""Comparing an attribute of a person with what was asked for."""

import math
import re
from collections.abc import Callable
from datetime import date, datetime
from enum import StrEnum, auto
from functools import lru_cache
from typing import Any, NamedTuple, Self

from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _


class Operator(StrEnum):
    IS = auto()
    IS_NOT = auto()
    CONTAINS = auto()
    AT_LEAST = auto()
    AT_MOST = auto()
    FILLED = auto()
    EMPTY = auto()


WITHOUT_A_VALUE = (Operator.FILLED, Operator.EMPTY)
_WRITTEN = re.compile(rf"(.+?):({'|'.join(Operator)})(?::(.*))?")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


class Comparison(NamedTuple):
    key: str  # An attribute's.
    operator: Operator
    value: str = ""

    @classmethod
    def read(cls, text: str) -> Self:
        """Reads `KEY:OPERATOR:VALUE`, and raises a ValueError for anything else."""
        if not (parts := _WRITTEN.fullmatch(text)):
            raise ValueError(_("Write it as KEY:OPERATOR:VALUE, with one of %(choices)s.", choices=", ".join(Operator)))
        return cls.of(parts[1], Operator(parts[2]), parts[3] or "")

    @classmethod
    def of(cls, key: str, operator: Operator, value: str) -> Self:
        """Raises a ValueError if the value does not suit the operator."""
        value = "" if operator in WITHOUT_A_VALUE else value.strip()
        if not value and operator not in WITHOUT_A_VALUE:
            raise ValueError(_("Give a value to compare with."))
        if operator in (Operator.AT_LEAST, Operator.AT_MOST) and _rank(value) is None:
            raise ValueError(_("Enter a number, or a date like 2027-07-16."))
        return cls(key, operator, value)

    def __str__(self) -> str:
        return ":".join(filter(None, self))

    @property
    def is_negative(self) -> bool:
        """Tells whether it finds those for whom `test` fails, and so also those who have no value."""
        return self.operator in (Operator.IS_NOT, Operator.EMPTY)

    def test(self, value: Any) -> bool:
        """Tests one value that is not empty. Of a list, it is enough that one value passes."""
        if self.operator in WITHOUT_A_VALUE:
            return True
        if self.operator is Operator.CONTAINS:
            return fold(self.value) in fold(str(value))
        if self.operator in (Operator.IS, Operator.IS_NOT):
            return _is(value, self.value)
        own, bound = _rank(value), _rank(self.value)
        if own is None or bound is None or own[0] != bound[0]:
            return False
        return own >= bound if self.operator is Operator.AT_LEAST else own <= bound


def single_values(value: Any, day_of: Callable[[datetime], date]) -> list[Any]:
    """Returns the values in a value, leaving out the empty ones. An instant counts as its day."""
    values = value if isinstance(value, list | tuple) else [value]
    return [day_of(each) if isinstance(each, datetime) else each for each in values if each is not None and each != ""]


def place_in_order(value: Any) -> list[tuple[str, float, str]]:
    """Returns what a value is sorted by: dates and numbers by size, and before texts. It is empty for no value."""
    values = value if isinstance(value, list | tuple) else [value]
    return [_place_of(str(each)) for each in values if each is not None and each != ""]


@lru_cache(maxsize=1024)
def _place_of(text: str) -> tuple[str, float, str]:
    return (*rank, "") if (rank := _rank(text)) else ("text", 0, fold(text))


def _is(value: Any, wanted: str) -> bool:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _rank(value) == _rank(wanted)
    text, wanted = str(value).casefold(), wanted.casefold()
    return _TRUTHS.get(text, text) == _TRUTHS.get(wanted, wanted)


def _rank(value: Any) -> tuple[str, float] | None:
    """Places a number or a date among its like. A list that was imported holds both as text."""
    text = str(value)
    try:
        if _ISO_DATE.fullmatch(text):
            return "date", date.fromisoformat(text).toordinal()
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return ("number", number) if math.isfinite(number) else None
