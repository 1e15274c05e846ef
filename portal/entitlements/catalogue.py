"""A festival's items, schedules and rules in the engine's terms."""

from dataclasses import dataclass

from portal.engine import rules, schedules
from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.scans import facts
from portal.entitlements.criteria import in_engine
from portal.entitlements.models import Item, Rule, Schedule
from portal.entitlements.rules import RuleFields
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup


@dataclass(frozen=True)
class Catalogue:
    calendar: Calendar
    items: dict[int, facts.Item]
    schedules: dict[int | None, schedules.Schedule]


@cached_with_setup
def catalogue_of(festival: Festival) -> Catalogue:
    return Catalogue(
        festival.calendar,
        {item.id: facts.Item(item.id, item.name, item.item_type) for item in Item.all_of(festival.id)},
        {schedule.id: engine_schedule(schedule) for schedule in Schedule.all_of(festival.id)},
    )


@cached_with_setup
def rulebook_of(festival: Festival) -> "StoredRulebook":
    active = {rule.id: RuleFields.model_validate(rule) for rule in Rule.all_of(festival.id) if rule.is_active}
    return StoredRulebook(active, catalogue_of(festival))


class StoredRulebook(rules.Rulebook):
    """Also knows each rule as it was entered, by id."""

    def __init__(self, entered: dict[int, RuleFields], catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.entered = {
            rule_id: rule for rule_id, rule in entered.items() if rule.entitlement_item_id in catalogue.items
        }
        super().__init__((_engine_rule(*rule, catalogue) for rule in self.entered.items()), catalogue.calendar)


def consumables_of(festival: Festival) -> dict[int, str]:
    """Returns the names of the consumables, by id."""
    items = catalogue_of(festival).items.values()
    return {item.id: item.name for item in items if item.item_type is ItemType.CONSUMABLE}


def never_opens(festival: Festival, schedule: Schedule) -> bool:
    return not schedules.openings(engine_schedule(schedule), festival.calendar)


def engine_schedule(schedule: Schedule) -> schedules.Schedule:
    weekdays = frozenset(schedule.valid_days) if schedule.valid_days else None
    return schedules.Schedule(
        schedule.valid_from, schedule.valid_to, weekdays, schedule.valid_time_from, schedule.valid_time_to
    )


def _engine_rule(rule_id: int, rule: RuleFields, catalogue: Catalogue) -> rules.Rule:
    return rules.Rule(
        id=rule_id,
        item_id=rule.entitlement_item_id,
        criteria=in_engine(rule.criteria),
        quantity=rule.quantity,
        per_day=bool(rule.per_day),
        schedule=catalogue.schedules.get(rule.entitlement_schedule_id),
        priority=rule.priority,
        stacking=rule.stacking_behavior,
        is_access=catalogue.items[rule.entitlement_item_id].item_type is ItemType.ACCESS,
        any_day=rule.any_day,
    )
