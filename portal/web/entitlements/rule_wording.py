"""Rules, and the facts that they read about a person, as sentences."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from portal.core.fields import MAX_NAME
from portal.core.i18n.folding import fold
from portal.core.i18n.labels import label
from portal.core.i18n.numbers import brief_number
from portal.core.i18n.translation import N_, _, translate
from portal.engine.criteria import CROWDS, Person
from portal.engine.enums import CriterionType, GroupKind, ItemType
from portal.engine.field_values import value_text
from portal.entitlements.criteria import ANY_SHIFT, CriterionFields
from portal.entitlements.models import Item, Rule, Schedule
from portal.entitlements.rules import RuleFields
from portal.extra_fields import definitions
from portal.extra_fields.models import ValueType
from portal.extra_fields.values import in_words
from portal.festivals.models import Festival
from portal.participants import extra_values
from portal.participants.models import Group

_MOST_VALUES = 12
_CROWDS = {
    CriterionType.ALL_CREW: N_("crew"),
    CriterionType.ALL_TRAVEL_PARTY: N_("in an artist party"),
    CriterionType.ALL_GUESTS: N_("guests"),
    CriterionType.ALL_RESPONDERS: N_("applicants"),
    CriterionType.ALL_FESTIVAL_MEMBERS: N_("crew or applicants"),
    CriterionType.ALL_PARTICIPANTS: N_("on the list"),
}
_IN_GROUP = {
    GroupKind.SECTION: N_("in team %(name)s"),
    GroupKind.ROLE: N_("in role %(name)s"),
    GroupKind.FORM: N_("in form %(name)s"),
    GroupKind.PERFORMANCE: N_("in act %(name)s"),
    GroupKind.COMPANY: N_("in company %(name)s"),
    GroupKind.GUEST_LIST: N_("in guest list %(name)s"),
    GroupKind.CROWD_TYPE: N_("in crowd type %(name)s"),
    GroupKind.TAG: N_("in tag %(name)s"),
}


class Wording:
    def __init__(self, festival: Festival) -> None:
        self._festival, self._defined = festival, definitions.of_festival(festival)
        self._groups = {group.id: group for group in Group.all_of(festival.id, Group.kind, Group.name_key)}
        self._items = {item.id: item for item in Item.all_of(festival.id)}
        self._schedules = {schedule.id: schedule.name for schedule in Schedule.all_of(festival.id)}

    def who_choices(self) -> list[tuple[str, str]]:
        crowds = [(kind.value, translate(text)) for kind, text in _CROWDS.items()]
        groups = sorted(self._groups.values(), key=lambda group: list(GroupKind).index(group.kind))
        return crowds + [(f"group:{group.id}", _in_group(group)) for group in groups]

    @cached_property
    def field_titles(self) -> list[str]:
        """The extra fields that a criterion can read: those that are defined, and then the free ones."""
        free = sorted((title for title in self._usage if not self._defined.find(title)), key=fold)
        return [each.label for each in self._defined] + free

    def value_choices(self, key: str, chosen: Iterable[str] = ()) -> list[tuple[str, str]]:
        """Returns a field's options, or else its commonest values, and whatever else is chosen already."""
        definition = self._defined.find(key)
        if definition and definition.field_type is ValueType.BOOLEAN:
            offered: list[Any] = [True, False]
        elif definition and definition.options:
            offered = list(definition.options)
        else:
            used = (value if isinstance(value, list) else [value] for value, _people in self._usage.get(key, []))
            offered = [each for values in used for each in values if each is not None][:_MOST_VALUES]
        choices = {text.casefold(): (text, text) for text in chosen if text}
        for value in offered:
            if len(text := value_text(value)) <= MAX_NAME:
                choices.setdefault(text.casefold(), (text, text))
                choices[text.casefold()] = choices.pop(text.casefold())[0], in_words(value)
        return list(choices.values())

    def takes_any_value(self, key: str) -> bool:
        definition = self._defined.find(key)
        return definition is None or definition.field_type not in (ValueType.CHOICE, ValueType.BOOLEAN)

    @cached_property
    def _usage(self) -> dict[str, extra_values.Usage]:
        return extra_values.usage(self._festival)

    def sentence(self, rule: Rule | RuleFields) -> str:
        values = {"what": self.what(rule), "who": self._who(rule)}
        if rule.any_day:
            values["who"] = _("%(who)s, on site or not", who=values["who"])
        if rule.entitlement_schedule_id:
            schedule = self._schedules[rule.entitlement_schedule_id]
            return _("Give %(what)s to people who %(who)s, during %(schedule)s", **values, schedule=schedule)
        return _("Give %(what)s to people who %(who)s", **values)

    def name_for(self, rule: RuleFields) -> str:
        item = self._items[rule.entitlement_item_id].name
        return _("%(item)s for people who %(who)s", item=item, who=self._who(rule))[:MAX_NAME].strip()

    def what(self, rule: Rule | RuleFields) -> str:
        item = self._items[rule.entitlement_item_id]
        if item.item_type is ItemType.ACCESS:
            return item.name
        what = f"{rule.quantity} × {item.name}" if rule.quantity else _("unlimited %(item)s", item=item.name)
        if rule.per_day:
            what = _("%(what)s a day", what=what)
        for step in (each.every_hours for each in rule.criteria if each.every_hours and rule.quantity):
            what = _("%(what)s for every %(hours)s hours", what=what, hours=brief_number(step))
        return what

    def criterion(self, criterion: CriterionFields, per_day: bool | None) -> str:
        if criterion.criteria_type is CriterionType.SHIFT_HOURS:
            return _work(criterion, _("that day") if per_day else _("during the festival"))
        if criterion.criteria_type is CriterionType.FIELD:
            return self._has_value(criterion)
        group = self._groups.get(criterion.criteria_model_id or 0)
        who = _in_group(group) if group else translate(_CROWDS[criterion.criteria_type])
        return _("are not %(who)s", who=who) if criterion.negate else _("are %(who)s", who=who)

    def fact(self, criterion: CriterionFields, person: Person, minutes: int, fields: Mapping[str, Any]) -> str:
        """Says what is true of the person in the matter that the criterion asks about."""
        if criterion.criteria_type is CriterionType.SHIFT_HOURS:
            return _("Works %(time)s", time=duration(minutes)) if minutes else _("Has no shift")
        if key := criterion.field_key:
            if self._defined.is_private(key) and not extra_values.sees_private():
                return _("%(name)s is private", name=key)
            theirs = [
                value for title, value in self._defined.tidied(fields).items() if title.casefold() == key.casefold()
            ]
            return f"{key}: {in_words(theirs)}" if theirs else _("Has nothing in %(name)s", name=key)
        if asked := self._groups.get(criterion.criteria_model_id or 0):
            values = {"where": _in_group(asked)}
            return _("Is %(where)s", **values) if asked.id in person.group_ids else _("Is not %(where)s", **values)
        _types, kind = CROWDS[criterion.criteria_type]
        through = [group for id_, group in self._groups.items() if id_ in person.group_ids and group.kind is kind]
        return ", ".join([_("Type: %(type)s", type=label(person.participant_type)), *map(_in_group, through)])

    def who(self, criteria: Iterable[object], per_day: bool | None = False) -> str:
        """Returns what follows "people who". The criteria may be fields, records or their JSON."""
        return _(" and ").join(self.criterion(CriterionFields.model_validate(each), per_day) for each in criteria)

    def _who(self, rule: Rule | RuleFields) -> str:
        return self.who(rule.criteria, rule.per_day)

    def _has_value(self, criterion: CriterionFields) -> str:
        definition = self._defined.find(criterion.field_key or "")
        words = [in_words(definition.tidied(text) if definition else text) for text in criterion.field_values or ()]
        *others, last = [_("“%(text)s”", text=text) for text in words] or [""]
        listed = _("%(others)s or %(last)s", others=", ".join(others), last=last) if others else last
        if criterion.negate:
            return _("do not have %(field)s %(values)s", field=criterion.field_key, values=listed)
        return _("have %(field)s %(values)s", field=criterion.field_key, values=listed)


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return _("%(hours)s h %(minutes)s min", hours=hours, minutes=rest) if rest else _("%(hours)s h", hours=hours)


def _in_group(group: Group) -> str:
    return translate(_IN_GROUP[group.kind]) % {"name": group.name}


def _work(criterion: CriterionFields, when: str) -> str:
    least, most = criterion.min_shift_hours, criterion.max_shift_hours
    if most is None:
        if least is None or least == ANY_SHIFT:
            return _("have no shift %(when)s", when=when) if criterion.negate else _("have a shift %(when)s", when=when)
        hours = _("at least %(least)s hours", least=brief_number(least))
    elif least is None:
        hours = _("at most %(most)s hours", most=brief_number(most))
    else:
        hours = _("%(least)s to %(most)s hours", least=brief_number(least), most=brief_number(most))
    values = {"hours": hours, "when": when}
    return _("do not work %(hours)s %(when)s", **values) if criterion.negate else _("work %(hours)s %(when)s", **values)
