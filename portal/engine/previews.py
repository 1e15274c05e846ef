"""What a change of rules would do to one item, for one person and in all."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from portal.engine.allowances import Allowance
from portal.engine.enums import ItemType
from portal.engine.holdings import total
from portal.engine.spans import Spans, unite

Allowances = tuple[Allowance, ...]


class Effect(StrEnum):
    GAINED = "gained"
    LOST = "lost"
    CHANGED = "changed"


def effect_of(before: Allowances, after: Allowances, item_type: ItemType) -> Effect | None:
    """Says what a change does to a person.

    None if they can do the same as before, even if another rule now gives it.
    """
    if _substance(before, item_type) == _substance(after, item_type):
        return None
    return Effect.GAINED if not before else Effect.CHANGED if after else Effect.LOST


def _substance(allowances: Allowances, item_type: ItemType) -> object:
    if item_type is ItemType.ACCESS:
        return unite(span for allowance in allowances for span in allowance.spans)
    merged: dict[tuple[date | None, Spans], int | None] = {}
    for allowance in allowances:
        key = allowance.day, allowance.spans
        merged[key] = total((merged.get(key, 0), allowance.quantity))
    return merged


@dataclass
class Totals:
    """Units by day, where None is the whole festival. A pass, or anything unlimited, is counted in people."""

    units: Counter[date | None] = field(default_factory=Counter)
    unlimited: Counter[date | None] = field(default_factory=Counter)

    def add(self, allowances: Iterable[Allowance], people: int) -> None:
        endless = set()
        for allowance in allowances:
            if allowance.quantity is None:
                endless.add(allowance.day)
            else:
                self.units[allowance.day] += allowance.quantity * people
        self.unlimited.update(dict.fromkeys(endless, people))

    def stock_needed(self, item_type: ItemType) -> int | None:
        """Returns how many the stock must hold. None is unlimited. What is returned can be lent again the next day."""
        if self.unlimited:
            return None
        daily = [units for day, units in self.units.items() if day]
        return self.units[None] + (max(daily, default=0) if item_type is ItemType.RETURNABLE else sum(daily))
