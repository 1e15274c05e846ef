"""What one person holds on each day, and why."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from portal.engine.allowances import applies_on
from portal.engine.criteria import Person
from portal.engine.explanations import Finding, explain
from portal.engine.holdings import Balance, Holding, total
from portal.entitlements import listing
from portal.entitlements.catalogue import rulebook_of
from portal.entitlements.criteria import with_fields
from portal.entitlements.holdings import holdings_of
from portal.entitlements.models import Entitlement
from portal.entitlements.person_facts import load_persons
from portal.festivals.models import Festival


@dataclass
class DayAllowance:
    """That day's own allowances and those of the whole festival. None is unlimited, or a pass."""

    balances: list[Balance]
    holding: Holding

    @property
    def quantity(self) -> int | None:
        return total(balance.allowance.quantity for balance in self.balances)

    @property
    def remaining(self) -> int | None:
        left = total(balance.left for balance in self.balances)
        return None if left is None else max(0, left - len(self.holding.loans))


@dataclass
class Explanation:
    person: Person
    allowance: DayAllowance | None
    findings: list[Finding]  # What the rules say. While the item is pinned, that is not what the person holds.
    entitlements: list[Entitlement]

    @property
    def pinned(self) -> bool:
        return any(entitlement.rule_overridden for entitlement in self.entitlements)


def allowances_by_day(
    festival: Festival, participant_id: int, days: Iterable[date]
) -> dict[date, dict[int, DayAllowance]]:
    """Returns a participant's allowances by day and item id. An item that is not held on a day is left out of it."""
    holdings, calendar = holdings_of(festival, participant_id), festival.calendar
    by_day: dict[date, dict[int, DayAllowance]] = {day: {} for day in days}
    for day, allowances in by_day.items():
        for item_id, holding in holdings.items():
            if balances := [each for each in holding.balances if applies_on(each.allowance, day, calendar)]:
                allowances[item_id] = DayAllowance(balances, holding)
    return by_day


def why(festival: Festival, participant_id: int, item_id: int, day: date) -> Explanation:
    rulebook = rulebook_of(festival)
    persons = load_persons([participant_id], rulebook.calendar, with_cancelled=True)
    person = with_fields(persons, rulebook.fields_asked)[participant_id]
    return Explanation(
        person,
        allowances_by_day(festival, participant_id, [day])[day].get(item_id),
        explain(rulebook, item_id, person, day),
        [each for each in listing.of_participant(participant_id) if each.entitlement_item_id == item_id],
    )
