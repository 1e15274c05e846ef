"""Creating, changing and deleting rules."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import ColumnElement

from portal.core.db import work
from portal.core.db.database import db
from portal.core.fields import Fields, Id, Name, Quantity, Rank
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.engine.enums import Stacking
from portal.entitlements.criteria import Criteria, CriterionFields, checked_criteria, followed
from portal.entitlements.models import Criterion, Item, Rule, Schedule
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group


class RuleFields(Fields):
    name: Name
    entitlement_item_id: Id
    criteria: Criteria
    quantity: Quantity | None = Field(1, description="Null is unlimited.")
    per_day: bool | None = Field(None, description="The item's, also when that changes, unless given.")
    any_day: bool = Field(False, description="Gives a pass or a daily item also on days when they are not on site.")
    priority: Rank = 0
    stacking_behavior: Stacking = Stacking.STACK
    entitlement_schedule_id: Id | None = None
    is_active: bool = True


def save(festival: Festival, fields: RuleFields, existing: Rule | None = None) -> Rule:
    follows = {"follows_item": fields.per_day is None}
    fields = checked(festival, fields)
    criteria = [Criterion(**criterion.model_dump()) for criterion in fields.criteria]
    work.mark_everyone_stale(festival.id, {fields.entitlement_item_id, (existing or fields).entitlement_item_id})
    return records.write(Rule, festival, existing, fields.model_dump() | follows | {"criteria": criteria})


def as_entered(rule: Rule) -> RuleFields:
    """Returns the fields that would save the rule unchanged."""
    fields = RuleFields.model_validate(rule)
    return fields.model_copy(update={"per_day": None}) if rule.follows_item else fields


def follow(item: Item) -> None:
    """Makes the rules that give "as often as the item says" do so."""
    if following := rules_where(item.festival_id, (Rule.entitlement_item_id == item.id) & Rule.follows_item):
        for rule in following:
            rule.per_day = item.per_day
        work.mark_everyone_stale(item.festival_id, [item.id])


def checked(festival: Festival, fields: RuleFields) -> RuleFields:
    """Returns the rule with its defaults filled in, once it is known to make sense in this festival."""
    item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    if fields.entitlement_schedule_id:
        Schedule.referenced(festival.id, fields.entitlement_schedule_id, "entitlement_schedule_id")
    criteria = checked_criteria(festival, fields.criteria)
    per_day = item.per_day if fields.per_day is None else fields.per_day
    return fields.model_copy(update={"criteria": criteria, "per_day": per_day})


def switch(rule: Rule, on: bool) -> None:
    rule.is_active = on
    work.mark_everyone_stale(rule.festival_id, [rule.entitlement_item_id])


def delete(rule: Rule) -> None:
    # The row stays for the entitlements that came from it, but must not hold on to groups or a schedule.
    rule.criteria, rule.entitlement_schedule_id = [], None
    records.delete(rule)
    work.mark_everyone_stale(rule.festival_id, [rule.entitlement_item_id])


def rules_where(festival_id: int, condition: ColumnElement[bool]) -> Sequence[Rule]:
    return db.session.scalars(Rule.of(festival_id).where(condition).order_by(Rule.id)).all()


def refuse_if_used(festival_id: int, condition: ColumnElement[bool]) -> None:
    """Refuses a deletion if a rule meets the condition.

    Dropping a criterion or a schedule from a rule would widen it, so what a rule uses cannot be deleted.
    """
    if rules := rules_where(festival_id, condition):
        names = ", ".join(rule.name for rule in rules)
        raise conflict("in_use", _("These rules use it: %(names)s. Change or delete them first.", names=names))


def refuse_if_group_is_used(group: Group) -> None:
    """Refuses a group that a rule names."""
    refuse_if_used(group.festival_id, Rule.criteria.any(Criterion.criteria_model_id == group.id))


def follow_field(festival: Festival, change: Change) -> None:
    """Carries an extra field's new names into the rules that read it, and has those evaluated."""
    for rule in rules_where(festival.id, Rule.criteria.any(Criterion.field_key.is_not(None))):
        if any(change.concerns(each.field_key) for each in rule.criteria):
            before = [CriterionFields.model_validate(each) for each in rule.criteria]
            if (after := [followed(each, change) for each in before]) != before:
                rule.criteria = [Criterion(**each.model_dump()) for each in after]
            work.mark_everyone_stale(festival.id, [rule.entitlement_item_id])
