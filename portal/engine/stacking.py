"""How the grants of several rules for one item combine."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from portal.engine.enums import Stacking
from portal.engine.spans import Spans, cover, overlap


class Grant(NamedTuple):
    """What one rule offers on one day, or for the whole festival."""

    rule_id: int
    day: date | None
    quantity: int | None
    spans: Spans

    @property
    def size(self) -> float:
        return math.inf if self.quantity is None else self.quantity


@dataclass
class Stack:
    """The grants of one item for one person. Offer them in the order of their rules."""

    is_access: bool
    kept: list[Grant] = field(default_factory=list)
    beaten: dict[Grant, tuple[int, ...]] = field(default_factory=dict)  # Each dropped grant, and by which rules.

    def offer(self, grant: Grant, behaviour: Stacking) -> None:
        rivals = [other for other in self.kept if _meet(grant, other)]
        if behaviour is Stacking.REPLACE:
            self._keep(grant, instead_of=rivals)
        elif self.is_access:
            if cover((span for other in rivals for span in other.spans), grant.spans):
                self._drop(grant, because_of=rivals)
            else:
                self._keep(grant, instead_of=[])
        elif behaviour is Stacking.HIGHEST:
            alike = [other for other in rivals if other.day == grant.day]
            if grant.size > sum(other.size for other in alike):
                self._keep(grant, instead_of=alike)
            else:
                self._drop(grant, because_of=alike)
        else:
            self._keep(grant, instead_of=[])

    def _keep(self, grant: Grant, instead_of: list[Grant]) -> None:
        for loser in instead_of:
            self.kept.remove(loser)
            self._drop(loser, because_of=[grant])
        self.kept.append(grant)

    def _drop(self, grant: Grant, because_of: list[Grant]) -> None:
        self.beaten[grant] = tuple(dict.fromkeys(other.rule_id for other in because_of))


def _meet(one: Grant, other: Grant) -> bool:
    same_period = one.day is None or other.day is None or one.day == other.day
    return same_period and overlap(one.spans, other.spans)
