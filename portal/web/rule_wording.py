"""Rules as sentences, and the picker that says who a criterion means."""

from typing import Any

from portal.core.translation import N_, _, translate
from portal.engine.criteria import GROUP_CRITERIA
from portal.engine.words import CriterionType, ItemType
from portal.entitlements.models import Item, Rule, Schedule
from portal.entitlements.rules import CriterionFields, RuleFields
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.web.labels import label

_CROWDS = {
    CriterionType.ALL_CREW: N_("crew"),
    CriterionType.ALL_TRAVEL_PARTY: N_("in a travel party"),
    CriterionType.ALL_GUESTS: N_("guests"),
    CriterionType.ALL_RESPONDERS: N_("applicants"),
    CriterionType.ALL_FESTIVAL_MEMBERS: N_("crew or applicants"),
    CriterionType.ALL_PARTICIPANTS: N_("on the list"),
}


class Wording:
    def __init__(self, festival: Festival) -> None:
        self._groups = {group.id: group for group in Group.all_of(festival.id, Group.kind, Group.name_key)}
        self._items = {item.id: item for item in Item.all_of(festival.id)}
        self._schedules = {schedule.id: schedule.name for schedule in Schedule.all_of(festival.id)}

    def who_choices(self) -> list[tuple[str, str]]:
        crowds = [(kind.value, translate(text)) for kind, text in _CROWDS.items()]
        return crowds + [(f"group:{group.id}", self._in_group(group)) for group in self._groups.values()]

    def sentence(self, rule: Rule | RuleFields) -> str:
        who = _(" and ").join(self.criterion(CriterionFields.model_validate(each)) for each in rule.criteria)
        values = {"what": self.what(rule), "who": who}
        if rule.entitlement_schedule_id:
            schedule = self._schedules[rule.entitlement_schedule_id]
            return _("Give %(what)s to people who %(who)s, during %(schedule)s", **values, schedule=schedule)
        return _("Give %(what)s to people who %(who)s", **values)

    def name_for(self, rule: RuleFields) -> str:
        who = _(" and ").join(map(self.criterion, rule.criteria))
        return _("%(item)s for people who %(who)s", item=self._items[rule.entitlement_item_id].name, who=who)

    def what(self, rule: Rule | RuleFields) -> str:
        item = self._items[rule.entitlement_item_id]
        if item.item_type is ItemType.ACCESS:
            return item.name
        what = f"{rule.quantity} × {item.name}" if rule.quantity else _("unlimited %(item)s", item=item.name)
        return _("%(what)s a day", what=what) if rule.per_day else what

    def criterion(self, criterion: CriterionFields) -> str:
        if criterion.criteria_type is CriterionType.SHIFT_HOURS:
            hours = f"{criterion.min_shift_hours or 0:g}–{criterion.max_shift_hours or ''}"
            return str(
                _("do not work %(hours)s hours", hours=hours)
                if criterion.negate
                else _("work %(hours)s hours", hours=hours)
            )
        group = self._groups.get(criterion.criteria_model_id or 0)
        who = self._in_group(group) if group else translate(_CROWDS[criterion.criteria_type])
        return _("are not %(who)s", who=who) if criterion.negate else _("are %(who)s", who=who)

    def _in_group(self, group: Group) -> str:
        return _("in %(kind)s %(name)s", kind=label(group.kind).lower(), name=group.name)


def as_picked(criterion: CriterionFields) -> dict[str, Any]:
    in_group = criterion.criteria_type in GROUP_CRITERIA
    return criterion.model_dump() | {
        "who": f"group:{criterion.criteria_model_id}" if in_group else criterion.criteria_type
    }


def from_picked(picked: dict[str, Any]) -> dict[str, Any]:
    kind, _colon, group_id = str(picked.get("who")).partition(":")
    return picked | {"criteria_type": kind, "criteria_model_id": group_id or None}
