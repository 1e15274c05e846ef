"""Evaluation: what a festival's rules give one person."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from math import prod
from typing import NamedTuple

from portal.engine.allowances import Allowance, QuantityByDay, Terms, allowances_of, limit_of
from portal.engine.criteria import Criterion, Person, pairs_asked
from portal.engine.days import Calendar
from portal.engine.enums import CriterionType, Stacking
from portal.engine.on_site import Days, days_on_site
from portal.engine.schedules import Schedule
from portal.engine.shift_hours import MinutesByDay
from portal.engine.stacking import Grant, Stack

MAX_QUANTITY = 1_000_000


@dataclass(frozen=True)
class Rule:
    id: int
    item_id: int
    criteria: tuple[Criterion, ...]
    quantity: int | None = 1
    per_day: bool = False
    schedule: Schedule | None = None
    priority: int = 0
    stacking: Stacking = Stacking.STACK
    is_access: bool = False
    any_day: bool = False

    @property
    def follows_days(self) -> bool:
        """Tells whether it gives on someone's days on site only, as a pass or a daily item does."""
        return (self.is_access or self.per_day) and not self.any_day

    def limit(self, calendar: Calendar, on_site: Days | None) -> Days | None:
        """Returns the days to which someone's days on site cut the rule, or None if they take nothing from it."""
        return limit_of(on_site, self.schedule, calendar) if self.follows_days else None

    def periods(self, calendar: Calendar, on_site: Days | None = None) -> tuple[Allowance, ...]:
        """Returns each day, or the one stretch, for which the rule is judged."""
        terms = Terms(None, self.per_day, schedule=self.schedule, days=self.limit(calendar, on_site))
        return allowances_of(terms, calendar)


class RuleEntitlement(NamedTuple):
    """The one entitlement that a rule gives a person."""

    quantity: int | None
    by_day: QuantityByDay | None  # Only where days differ; `quantity` is then the greatest.
    days: Days | None = None  # Only where days on site limit it.


class Rulebook:
    """A festival's active rules, ready to be evaluated for many people."""

    def __init__(self, rules: Iterable[Rule], calendar: Calendar) -> None:
        self.calendar = calendar
        self.rules = {rule.id: rule for rule in sorted(rules, key=lambda rule: (rule.priority, rule.id))}
        by_item: dict[int, list[Rule]] = {}
        for rule in self.rules.values():
            by_item.setdefault(rule.item_id, []).append(rule)
        self.by_item = {item_id: ItemRules(rules, calendar) for item_id, rules in by_item.items()}
        self.reads_shifts = any(item_rules.reads_shifts for item_rules in self.by_item.values())
        self.fields_asked = pairs_asked(each for rule in self.rules.values() for each in rule.criteria)

    def evaluate(self, person: Person) -> dict[int, RuleEntitlement]:
        """Returns what the rules give the person, by rule id."""
        awards: dict[int, RuleEntitlement] = {}
        for item_rules in self.by_item.values():
            awards |= item_rules.evaluate(person)
        return awards


class ItemRules:
    """The rules for one item, in stacking order."""

    def __init__(self, rules: list[Rule], calendar: Calendar) -> None:
        self.rules = rules
        criteria = [criterion for rule in rules for criterion in rule.criteria]
        self.reads_shifts = any(criterion.kind is CriterionType.SHIFT_HOURS for criterion in criteria)
        self.fields_asked = pairs_asked(criteria)
        self._group_ids = frozenset(criterion.group_id for criterion in criteria if criterion.group_id)
        self.reads_days = any(rule.follows_days for rule in rules)
        self._calendar = calendar
        self._days_on_site = _reader_of_days(calendar) if self.reads_days else _every_day
        self._periods = {rule.id: rule.periods(calendar) for rule in rules}
        self._awards = lru_cache(maxsize=4096)(self._work_out_awards)

    def evaluate(self, person: Person) -> dict[int, RuleEntitlement]:
        return self._awards(self.as_read(person))

    def as_read(self, person: Person) -> Person:
        """Reduces a person to what these rules read.

        Most people differ only in what these rules do not read, and so share one answer.
        """
        minutes = person.shift_minutes if self.reads_shifts else ()
        days = None if person.days is None else self._days_on_site(person.days, person.shift_minutes)
        groups, fields = person.group_ids & self._group_ids, person.fields and person.fields & self.fields_asked
        return Person(person.participant_type, groups, person.group_kinds, minutes, days, fields)

    def allowances(self, person: Person) -> tuple[Allowance, ...]:
        return tuple(Allowance(grant.quantity, grant.spans, grant.day) for grant in self.stack(person).kept)

    def stack(self, person: Person) -> Stack:
        """Returns which grants stand, and what beat the others."""
        stack = Stack(self.rules[0].is_access)
        for rule in self.rules:
            for grant in self.grants(rule, person):
                stack.offer(grant, rule.stacking)
        return stack

    def _work_out_awards(self, person: Person) -> dict[int, RuleEntitlement]:
        kept: dict[int, list[Grant]] = {}
        for grant in self.stack(person).kept:
            kept.setdefault(grant.rule_id, []).append(grant)
        limits = {rule.id: rule.limit(self._calendar, person.days) for rule in self.rules}
        return {rule_id: self._award(rule_id, grants, limits[rule_id]) for rule_id, grants in kept.items()}

    def grants(self, rule: Rule, person: Person) -> Iterator[Grant]:
        """Yields what the rule offers the person, before stacking."""
        on_site = None if person.days is None else self._days_on_site(person.days, person.shift_minutes)
        for period in self._periods[rule.id] if on_site is None else rule.periods(self._calendar, on_site):
            if times := _times(rule, person, period.day):
                unlimited = rule.is_access or rule.quantity is None
                quantity = None if unlimited else min((rule.quantity or 0) * times, MAX_QUANTITY)
                yield Grant(rule.id, period.day, quantity, period.spans)

    def _award(self, rule_id: int, grants: list[Grant], days: Days | None) -> RuleEntitlement:
        greatest = max(grants, key=lambda grant: grant.size).quantity
        if len(grants) == len(self._periods[rule_id]) and all(grant.quantity == greatest for grant in grants):
            return RuleEntitlement(greatest, None, days)
        return RuleEntitlement(greatest, tuple((grant.day, grant.quantity) for grant in grants if grant.day), days)


@lru_cache(maxsize=16)
def _reader_of_days(calendar: Calendar) -> Callable[[Days, MinutesByDay], Days | None]:
    """Makes the function that gives someone's days on site, or None for every day. All items share what it knows."""

    @lru_cache(maxsize=4096)
    def read(planned: Days, shift_minutes: MinutesByDay) -> Days | None:
        days = days_on_site(planned, dict(shift_minutes), calendar)
        return None if days == calendar.days else days

    return read


def _every_day(planned: Days, shift_minutes: MinutesByDay) -> Days | None:
    return None


def _times(rule: Rule, person: Person, day: date | None) -> int:
    """How many times the person earns the rule's quantity; 0 if they do not match."""
    if not rule.criteria or not all(criterion.met_by(person, day) for criterion in rule.criteria):
        return 0
    return prod(criterion.multiplier(person, day) for criterion in rule.criteria)
