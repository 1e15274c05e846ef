"""Creating, changing and deleting rules."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement

from portal.core.db import work
from portal.core.db.database import db
from portal.core.fields import Fields, Id, Name, Quantity, Rank
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.criteria import GROUP_CRITERIA
from portal.engine.enums import CriterionType, Stacking
from portal.entitlements.models import Criterion, Item, Rule, Schedule
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group

MAX_CRITERIA = 50
ANY_SHIFT = 0.01  # As a minimum of hours, this is met by a single minute.

_Hours = Annotated[float, Field(ge=0, le=10_000)]


class CriterionFields(Fields):
    criteria_type: CriterionType
    criteria_model_id: Id | None = None
    min_shift_hours: _Hours | None = None
    max_shift_hours: _Hours | None = None
    every_hours: Annotated[float, Field(ge=0.01, le=10_000)] | None = None
    negate: bool = False


class RuleFields(Fields):
    name: Name
    entitlement_item_id: Id
    criteria: list[CriterionFields] = Field(min_length=1, max_length=MAX_CRITERIA)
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
    criteria = [_checked_criterion(festival, each, f"criteria.{n}") for n, each in enumerate(fields.criteria)]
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


def _checked_criterion(festival: Festival, criterion: CriterionFields, at: str) -> CriterionFields:
    kind = criterion.criteria_type
    if kind is CriterionType.SHIFT_HOURS:
        _check_hours(criterion, at)
        return criterion.model_copy(update={"criteria_model_id": None})
    group_id = None
    if kind in GROUP_CRITERIA:
        field = f"{at}.criteria_model_id"
        if criterion.criteria_model_id is None:
            raise invalid(field, _("Choose a group."))
        group = Group.referenced(festival.id, criterion.criteria_model_id, field)
        if GROUP_CRITERIA[kind] not in (None, group.kind):
            raise invalid(field, _("%(name)s is another kind of group.", name=group.name))
        group_id = group.id
    return CriterionFields(criteria_type=kind, criteria_model_id=group_id, negate=criterion.negate)


def _check_hours(criterion: CriterionFields, at: str) -> None:
    least, most = criterion.min_shift_hours, criterion.max_shift_hours
    if least is None and most is None and criterion.every_hours is None:
        raise invalid(f"{at}.min_shift_hours", _("Give the least or the most hours."))
    if least is not None and most is not None and least > most:
        raise invalid(f"{at}.min_shift_hours", _("The minimum is above the maximum."))
    if criterion.every_hours and criterion.negate:
        raise invalid(f"{at}.every_hours", _("Hours that someone does not work cannot be counted."))
