"""What one more shift would change in what the rules give someone."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from portal.engine.criteria import Person
from portal.engine.holdings import total
from portal.engine.rules import Rulebook
from portal.engine.shift_hours import minutes_by_day
from portal.engine.spans import Span


class Gain(NamedTuple):
    item_id: int
    day: date | None  # None for the whole festival.
    quantity: int | None  # None for a pass, or for no limit. Negative for a loss.


def gains(rulebook: Rulebook, person: Person, others: Collection[Span], shift: Span) -> list[Gain]:
    """Returns what one more shift would earn. `others` are the person's other shifts."""
    before, after = _given(rulebook, person, others), _given(rulebook, person, [*others, shift])
    found = []
    for item_id, day in sorted({*before, *after}, key=lambda key: (key[1] or date.min, key[0])):
        had, has = before.get((item_id, day), 0), after.get((item_id, day), 0)
        if had is not None and had != has:
            found.append(Gain(item_id, day, None if has is None else has - had))
    return found


def _given(rulebook: Rulebook, person: Person, shifts: Iterable[Span]) -> dict[tuple[int, date | None], int | None]:
    working = person._replace(shift_minutes=minutes_by_day(shifts, rulebook.calendar))
    quantities: dict[tuple[int, date | None], list[int | None]] = defaultdict(list)
    for item_id, item_rules in rulebook.by_item.items():
        can_differ = item_rules.reads_shifts or (item_rules.reads_days and person.days is not None)
        for allowance in item_rules.allowances(working) if can_differ else ():
            quantities[item_id, allowance.day].append(allowance.quantity)
    return {key: total(each) for key, each in quantities.items()}
