"""Why each rule for an item does or does not give it to a person on a day."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from portal.engine.allowances import applies_on
from portal.engine.criteria import Person
from portal.engine.rules import Rule, Rulebook
from portal.engine.stacking import Stack


class Outcome(StrEnum):
    GIVES = "gives"
    BEATEN = "beaten"
    NOT_MATCHED = "not_matched"
    TOO_FEW_HOURS = "too_few_hours"  # It matches, but the hours do not reach `every_hours`.
    CLOSED = "closed"
    NOT_ON_SITE = "not_on_site"


class Finding(NamedTuple):
    rule_id: int
    outcome: Outcome
    met: tuple[bool, ...]  # For each criterion.
    minutes: int  # Worked that day, or over the festival, whichever the rule reads.
    quantity: int | None = None
    beaten_by: tuple[int, ...] = ()


def explain(rulebook: Rulebook, item_id: int, person: Person, day: date) -> list[Finding]:
    """Returns what each of an item's rules does for the person, in stacking order."""
    item_rules = rulebook.by_item.get(item_id)
    if item_rules is None:
        return []
    stack = item_rules.stack(person)
    return [_finding(rulebook, rule, stack, person, day) for rule in item_rules.rules]


def _finding(rulebook: Rulebook, rule: Rule, stack: Stack, person: Person, day: date) -> Finding:
    judged_on = day if rule.per_day else None
    met = tuple(criterion.met_by(person, judged_on) for criterion in rule.criteria)
    finding = Finding(rule.id, Outcome.GIVES, met, person.minutes(judged_on))
    if not all(met):
        return finding._replace(outcome=Outcome.NOT_MATCHED)
    if not any(applies_on(period, day, rulebook.calendar) for period in rule.periods(rulebook.calendar)):
        return finding._replace(outcome=Outcome.CLOSED)
    theirs = rule.periods(rulebook.calendar, person.days_on_site(rulebook.calendar))
    if not any(applies_on(period, day, rulebook.calendar) for period in theirs):
        return finding._replace(outcome=Outcome.NOT_ON_SITE)
    for grant in (*stack.kept, *stack.beaten):
        if (grant.rule_id, grant.day) == (rule.id, judged_on):
            outcome = Outcome.BEATEN if grant in stack.beaten else Outcome.GIVES
            return finding._replace(outcome=outcome, quantity=grant.quantity, beaten_by=stack.beaten.get(grant, ()))
    return finding._replace(outcome=Outcome.TOO_FEW_HOURS)
