"""What the rules give everyone who joins a group, and whether that leaves an allocation without effect."""

from typing import NamedTuple

from portal.allocations import link_days, receiving_groups
from portal.engine.allowances import Terms, allowances_of
from portal.engine.criteria import Person
from portal.engine.enums import GroupKind
from portal.engine.rules import Rule, RuleEntitlement
from portal.engine.scans.facts import Item
from portal.engine.spans import clip, cover
from portal.entitlements.catalogue import catalogue_of, rulebook_of
from portal.festivals.models import Festival
from portal.participants.models import Group


class Grant(NamedTuple):
    item: Item
    rule: Rule
    award: RuleEntitlement


class Included(NamedTuple):
    rule_id: int  # The first that gives it.
    is_all: bool  # They have it without a limit whenever the allocation is open, so its number has no effect.


def granted_by_joining(festival: Festival, group: Group) -> list[Grant]:
    """Returns what the rules give anyone whose name is typed into the group's link."""
    rulebook, items = rulebook_of(festival), catalogue_of(festival).items
    awarded = ((rulebook.rules[rule_id], award) for rule_id, award in rulebook.evaluate(_joiner(group)).items())
    return [Grant(items[rule.item_id], rule, award) for rule, award in awarded]


def included_for(festival: Festival, group: Group, schedule_ids: dict[int, int | None]) -> dict[int, Included]:
    """Returns the items that joining gives, by id. `schedule_ids` has the schedule of each item's allocation."""
    catalogue, joiner, found = catalogue_of(festival), _joiner(group), {}
    for item_id, item_rules in rulebook_of(festival).by_item.items():
        if awards := item_rules.evaluate(joiner):
            is_all = any(award.quantity is None for award in awards.values())
            if is_all:
                unlimited = [
                    span for each in item_rules.allowances(joiner) if each.quantity is None for span in each.spans
                ]
                is_limited = any(rule.is_access or rule.per_day for rule in item_rules.rules)
                schedule = catalogue.schedules.get(schedule_ids.get(item_id))
                terms = Terms(schedule=schedule, days=joiner.days if is_limited else None)
                allocated = allowances_of(terms, catalogue.calendar)
                is_all = all(cover(unlimited, clip(each.spans, *catalogue.calendar.span)) for each in allocated)
            found[item_id] = Included(min(awards), is_all)
    return found


def _joiner(group: Group) -> Person:
    joins_as, days = receiving_groups.joins_as(group), link_days.planned_by(group)
    joined = {group.id: group.kind} | (
        {group.link_crowd_type_id: GroupKind.CROWD_TYPE} if group.link_crowd_type_id else {}
    )
    return Person(joins_as, frozenset(joined), frozenset(joined.values()), days=days)
