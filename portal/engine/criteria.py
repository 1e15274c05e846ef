"""Whether a person meets one criterion of a rule."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from portal.engine.days import Calendar
from portal.engine.enums import CriterionType, GroupKind, ParticipantType
from portal.engine.field_values import FieldPairs
from portal.engine.on_site import Days, days_on_site
from portal.engine.shift_hours import MinutesByDay

# The criteria that name a group, and the kind that it must have (None is any).
GROUP_CRITERIA: dict[CriterionType, GroupKind | None] = {
    CriterionType.FESTIVAL_SECTION: GroupKind.SECTION,
    CriterionType.ROLE: GroupKind.ROLE,
    CriterionType.PUBLIC_FORM: GroupKind.FORM,
    CriterionType.GROUP: None,
}

# The criteria that a participant type meets, or else membership in any group of a kind.
CROWDS: dict[CriterionType, tuple[set[ParticipantType], GroupKind | None]] = {
    CriterionType.ALL_CREW: ({ParticipantType.CREW}, None),
    CriterionType.ALL_RESPONDERS: ({ParticipantType.RESPONDER}, GroupKind.FORM),
    CriterionType.ALL_FESTIVAL_MEMBERS: ({ParticipantType.CREW, ParticipantType.RESPONDER}, GroupKind.FORM),
    CriterionType.ALL_TRAVEL_PARTY: ({ParticipantType.TRAVEL_PARTY}, GroupKind.PERFORMANCE),
    CriterionType.ALL_GUESTS: ({ParticipantType.GUEST}, GroupKind.GUEST_LIST),
    CriterionType.ALL_PARTICIPANTS: (set(ParticipantType), None),
}


class Person(NamedTuple):
    """All that rules read about someone. Equal persons get equal rights, so one evaluation serves them all."""

    participant_type: ParticipantType
    group_ids: frozenset[int] = frozenset()
    group_kinds: frozenset[GroupKind] = frozenset()
    shift_minutes: MinutesByDay = ()
    days: Days | None = None  # Their own or their groups'. None is every day.

    def days_on_site(self, calendar: Calendar) -> Days:
        return days_on_site(self.days, (day for day, _minutes in self.shift_minutes), calendar)

    fields: FieldPairs = frozenset()  # Only those that a criterion asks about.

    def minutes(self, day: date | None) -> int:
        """Minutes worked on a day, or over the festival."""
        return sum(minutes for worked_on, minutes in self.shift_minutes if day in (None, worked_on))


@dataclass(frozen=True)
class Criterion:
    kind: CriterionType
    group_id: int | None = None
    min_hours: float | None = None
    max_hours: float | None = None
    every_hours: float | None = None
    negate: bool = False
    field_pairs: FieldPairs = frozenset()  # One of them is enough.

    def met_by(self, person: Person, day: date | None) -> bool:
        return self._holds(person, day) != self.negate

    def multiplier(self, person: Person, day: date | None) -> int:
        step = self._minutes[2]
        return 1 if step is None or self.negate else person.minutes(day) // step

    def _holds(self, person: Person, day: date | None) -> bool:
        if self.kind is CriterionType.SHIFT_HOURS:
            least, most, _ = self._minutes
            minutes = person.minutes(day)
            return (least is None or least <= minutes) and (most is None or minutes <= most)
        if self.kind is CriterionType.FIELD:
            return not self.field_pairs.isdisjoint(person.fields)
        if self.kind in GROUP_CRITERIA:
            return self.group_id in person.group_ids
        types, group_kind = CROWDS[self.kind]
        return person.participant_type in types or group_kind in person.group_kinds

    @cached_property
    def _minutes(self) -> tuple[Fraction | None, ...]:
        # Exact, as typed: in floating point 4.1 hours is a hair under 246 minutes.
        hours = (self.min_hours, self.max_hours, self.every_hours)
        return tuple(None if value is None else Fraction(str(value)) * 60 for value in hours)


def pairs_asked(criteria: Iterable[Criterion]) -> FieldPairs:
    """Returns all that these criteria ask of extra fields."""
    return frozenset(pair for criterion in criteria for pair in criterion.field_pairs)
