"""What is known of each person, which the master list can show in a column and filter by.

A feature adds its own by declaring `PeopleAttributes`.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.wiring import Declaration
from portal.festivals.models import Festival

# Takes the ids of a page of people, or None for all of the festival's. Someone without a value can be left out.
Reader = Callable[[Sequence[int] | None], Mapping[int, Any]]


class Kind(StrEnum):
    TEXT = auto()
    NUMBER = auto()
    DATE = auto()
    YES_OR_NO = auto()


@dataclass(frozen=True)
class Attribute:
    """A value is a text, a number, a date, an instant, a boolean, or a list of those."""

    key: str  # Saved views and addresses hold it, so it never changes.
    title: str
    read: Reader
    heading: str = ""  # Under which it is offered, such as the name of a form.
    kind: Kind = Kind.TEXT
    options: Sequence[str] = ()  # The values to choose from, where they are fixed.
    sort: str | None = None  # One of `search.ORDERS`.
    needs: Permission | None = None  # If more than seeing the list does.
    cell: str | None = None  # A template that draws `value` for `person`, where plain text will not do.
    filters: bool = True  # False if it can only be shown.

    @property
    def is_visible(self) -> bool:
        return self.needs is None or current_actor().may(self.needs)


@dataclass(frozen=True)
class PeopleAttributes(Declaration):
    """Gives the attributes that a festival has of one source. Each key is the prefix, or starts with it and a dot.

    `find` is for a source where making one attribute costs much less than listing all.
    """

    prefix: str
    run: Callable[[Festival], Iterable[Attribute]]
    find: Callable[[Festival, str], Attribute | None] | None = None

    @property
    def key(self) -> Hashable:
        return self.prefix


def offered(festival: Festival) -> list[Attribute]:
    """Returns all that the actor may see."""
    return [each for source in wiring.declared(PeopleAttributes) for each in source.run(festival) if each.is_visible]


def find(festival: Festival, key: str) -> Attribute | None:
    source = wiring.find_declared(PeopleAttributes, key.partition(".")[0])
    if source and source.find:
        return source.find(festival, key)
    return next((each for each in source.run(festival) if each.key == key), None) if source else None
