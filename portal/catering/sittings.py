"""A day's sittings, each with its plates as they are due, were ordered and were served. No database here."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from operator import add
from typing import NamedTuple

from portal.catering.plates import Plate
from portal.engine.spans import Span


class Figures(NamedTuple):
    due: int = 0
    ordered: int = 0
    served: int = 0

    @property
    def change(self) -> int:
        """Returns how many more are due than were ordered."""
        return self.due - self.ordered


@dataclass
class Sitting:
    """One meal on one day. An item that is given at breakfast time and at dinner time makes two."""

    item_id: int
    name: str
    hours: Span | None  # None is any time of the day.
    due: Counter[Plate] = field(default_factory=Counter)
    ordered: Counter[Plate] = field(default_factory=Counter)
    served: Counter[Plate] = field(default_factory=Counter)

    @property
    def plates(self) -> set[Plate]:
        return {*self.due, *self.ordered, *self.served}

    def figures(self) -> Figures:
        return Figures(self.due.total(), self.ordered.total(), self.served.total())

    def figures_of(self, plate: Plate) -> Figures:
        return Figures(self.due[plate], self.ordered[plate], self.served[plate])

    def by_diet(self) -> dict[tuple[str, ...], Figures]:
        sums: dict[tuple[str, ...], Figures] = {}
        for plate in self.plates:
            sums[plate.diet] = Figures(*map(add, sums.get(plate.diet, Figures()), self.figures_of(plate)))
        return sums


def sittings_of(item_id: int, name: str, due: Mapping[Span | None, Counter[Plate]]) -> list[Sitting]:
    """Makes one sitting of the hours that overlap. What has no hours joins it if there is just one."""
    sittings: list[Sitting] = []
    for hours in sorted(filter(None, due)):
        last = sittings[-1].hours if sittings else None
        if last and last.overlaps(hours):
            sittings[-1].hours = Span(last.start, max(last.end, hours.end))
        else:
            sittings.append(Sitting(item_id, name, hours))
        sittings[-1].due.update(due[hours])
    if None in due:
        if len(sittings) != 1:
            sittings.append(Sitting(item_id, name, None))
        sittings[-1].due.update(due[None])
    return sittings


def add_ordered(sittings: list[Sitting], ordered: Sequence[Sitting]) -> None:
    """Sets an order beside what is due. A sitting whose hours have moved since is still the same one."""
    as_due = list(sittings)
    for frozen in ordered:
        own = [each for each in as_due if each.item_id == frozen.item_id]
        was_alone = sum(each.item_id == frozen.item_id for each in ordered) == 1
        same = next((each for each in own if _coincide(each.hours, frozen.hours)), None)
        if same := same or (own[0] if len(own) == 1 and was_alone else None):
            same.ordered.update(frozen.ordered)
        else:
            sittings.append(frozen)


def served_at(sittings: Iterable[Sitting], at: datetime) -> Sitting:
    """Returns the sitting that was open, or else the one without hours, or else the nearest."""

    def distance(sitting: Sitting) -> tuple[int, timedelta]:
        if sitting.hours is None:
            return 1, timedelta()
        return 0 if sitting.hours.holds(at) else 2, max(sitting.hours.start - at, at - sitting.hours.end)

    return min(sittings, key=distance)


def _coincide(one: Span | None, other: Span | None) -> bool:
    return one.overlaps(other) if one and other else one is other
