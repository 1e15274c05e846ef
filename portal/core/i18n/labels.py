"""The words that people read for the values of an enum."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from portal.core import wiring
from portal.core.i18n.translation import translate
from portal.core.wiring import Declaration


@dataclass(frozen=True)
class Labels(Declaration):
    """The text for each value of an enum, marked with `N_`, in the order in which a select offers them."""

    enum: type[StrEnum]
    texts: Mapping[str, str]

    @property
    def key(self) -> Hashable:
        return self.enum.__name__  # Templates ask by this name.


def texts_of(enum: type[StrEnum]) -> Mapping[str, str]:
    """Returns an enum's texts, untranslated, or none if it has no labels."""
    found = wiring.find_declared(Labels, enum.__name__)
    return found.texts if found and found.enum is enum else {}


def label(value: StrEnum) -> str:
    return translate(texts_of(type(value))[value])


def choices(enum_name: str) -> list[tuple[str, str]]:
    """Returns the pairs of value and text for a select."""
    found = wiring.find_declared(Labels, enum_name)
    if found is None:
        raise LookupError(f"No feature declares labels for {enum_name}.")
    return [(value, translate(text)) for value, text in found.texts.items()]
