"""The parts that a festival shows on its pages. The API, and every page's address, work for all of them."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, false, or_, select

from portal.core import wiring
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.wiring import Declaration
from portal.festivals.copying import Copier
from portal.festivals.models import Festival


@dataclass(frozen=True)
class Part(Declaration):
    """Something that not every festival needs. It is on while it is in use, unless the festival has chosen."""

    name: str
    title: str  # Marked with `N_`, as `text` is.
    text: str
    uses: Callable[[Festival], Iterable[Select[Any]]]  # It is in use if any of these finds a row.
    is_usual: bool = False  # It is also on in a festival that has never chosen its parts.

    @property
    def key(self) -> Hashable:
        return self.name


def shown_in(festival: Festival) -> frozenset[str]:
    """Returns the names of the parts that are on. It takes one statement."""
    chosen = _choices(festival)
    undecided = [part for part in wiring.declared(Part) if part.name not in chosen]
    return used_in(festival, undecided) | {name for name, is_on in chosen.items() if is_on}


def used_in(festival: Festival, among: Iterable[Part]) -> frozenset[str]:
    tests = {part.name: or_(false(), *(rows.exists() for rows in part.uses(festival))) for part in among}
    answers = db.session.execute(select(*tests.values())).one() if tests else ()
    return frozenset(name for name, is_used in zip(tests, answers, strict=True) if is_used)


def choose(festival: Festival, wanted: Mapping[str, bool]) -> None:
    """Turns parts on or off. One that is turned off before it is used still comes on with its first use."""
    for name in wanted:
        if wiring.find_declared(Part, name) is None:
            raise invalid("parts", _("There is no part named “%(name)s”.", name=name))
    used = used_in(festival, (part for part in wiring.declared(Part) if part.name in wanted))
    kept = {name: is_on for name, is_on in _choices(festival).items() if name not in wanted}
    festival.chosen_parts = kept | {name: is_on for name, is_on in wanted.items() if is_on or name in used}


def start_with(festival: Festival, names: Iterable[str]) -> None:
    """Turns these parts of a new festival on, and all others off."""
    choose(festival, {part.name: False for part in wiring.declared(Part)} | dict.fromkeys(names, True))


def copy_parts(copier: Copier) -> None:
    """Shows the parts that the original shows, also those whose records are not copied."""
    copier.festival.chosen_parts = _choices(copier.original) | dict.fromkeys(sorted(shown_in(copier.original)), True)


def _choices(festival: Festival) -> dict[str, bool]:
    if festival.chosen_parts is None:
        return {part.name: True for part in wiring.declared(Part) if part.is_usual}
    return festival.chosen_parts
