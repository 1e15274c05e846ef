from datetime import time

import pytest

from portal.engine.criteria import Criterion, Person
from portal.engine.enums import CriterionType, GroupKind, ParticipantType, Stacking
from portal.engine.rules import Rule, Rulebook, RuleEntitlement
from portal.engine.schedules import Schedule
from tests.support.clock import CALENDAR, FRI, SAT, SUN, THU

CREW = Criterion(CriterionType.ALL_CREW)
BAR = Criterion(CriterionType.FESTIVAL_SECTION, group_id=7)
CREW_MEMBER = Person(ParticipantType.CREW)
BAR_CREW = Person(ParticipantType.CREW, frozenset({7}), frozenset({GroupKind.SECTION}))


def hours(least=None, most=None, every=None):
    return Criterion(CriterionType.SHIFT_HOURS, min_hours=least, max_hours=most, every_hours=every)


def working(hours_by_day):
    return Person(ParticipantType.CREW, shift_minutes=tuple((day, round(n * 60)) for day, n in hours_by_day.items()))


def rule(rule_id, criterion, quantity=1, **fields):
    return Rule(rule_id, 1, (criterion,), quantity, **fields)


def evaluate(person, *rules):
    return Rulebook(rules, CALENDAR).evaluate(person)


def daily(person, *rules):
    awards = evaluate(person, *rules).values()
    return [
        sum(a.quantity if a.by_day is None else dict(a.by_day).get(day, 0) for a in awards) for day in CALENDAR.days
    ]


@pytest.mark.parametrize(
    ("criterion", "types", "group_kinds"),
    [
        ("all_crew", {"crew"}, set()),
        ("all_responders", {"responder"}, {"form"}),
        ("all_festival_members", {"crew", "responder"}, {"form"}),
        ("all_travel_party", {"travel_party"}, {"performance"}),
        ("all_guests", {"guest"}, {"guest_list"}),
    ],
)
def test_crowd_criteria_match_a_type_or_any_group_of_a_kind(criterion, types, group_kinds):
    asked = Criterion(CriterionType(criterion))
    assert {each for each in ParticipantType if asked.met_by(Person(each), None)} == types
    other = next(each for each in ParticipantType if each not in types)
    assert {
        kind for kind in GroupKind if asked.met_by(Person(other, group_kinds=frozenset({kind})), None)
    } == group_kinds


def test_all_criteria_must_match_and_any_can_be_turned_round():
    crew_outside_the_bar = Rule(1, 1, (CREW, Criterion(CriterionType.GROUP, group_id=7, negate=True)))
    assert evaluate(CREW_MEMBER, crew_outside_the_bar) == {1: RuleEntitlement(1, None)}
    assert evaluate(BAR_CREW, crew_outside_the_bar) == {}
    assert evaluate(Person(ParticipantType.GUEST), crew_outside_the_bar) == {}


def test_long_shift_stacks_on_the_crew_meal():
    assert daily(working({SAT: 8}), rule(1, CREW, per_day=True), rule(2, hours(8), 2, per_day=True)) == [1, 1, 3, 1]


def test_tiers_give_the_highest():
    tiers = [(hours(4, 5.99), 1), (hours(6, 9.99), 2), (hours(10), 3)]
    rules = [rule(n, *tier, per_day=True, stacking=Stacking.HIGHEST) for n, tier in enumerate(tiers)]
    assert daily(working({THU: 5, FRI: 6, SAT: 12, SUN: 3}), *rules) == [1, 2, 3, 0]


def test_every_hours_multiplies_the_quantity():
    assert daily(working({THU: 5, FRI: 11, SAT: 12}), rule(1, hours(6, every=6), per_day=True)) == [0, 1, 2, 0]


def test_hours_are_compared_exactly_as_typed():
    assert evaluate(working({FRI: 4.1}), rule(1, hours(4.1, 4.1))) == {1: RuleEntitlement(1, None)}


def test_replace_drops_what_earlier_rules_gave():
    rules = rule(2, CREW, 3), rule(1, BAR, 1, priority=10, stacking=Stacking.REPLACE)
    assert evaluate(BAR_CREW, *rules) == {1: RuleEntitlement(1, None)}
    assert evaluate(CREW_MEMBER, *rules) == {2: RuleEntitlement(3, None)}


def test_breakfast_and_dinner_do_not_compete():
    spans = Schedule(opens=time(7), closes=time(10)), Schedule(opens=time(17), closes=time(21))
    rules = [rule(n, CREW, per_day=True, schedule=span, stacking=Stacking.HIGHEST) for n, span in enumerate(spans)]
    assert daily(CREW_MEMBER, *rules) == [2, 2, 2, 2]


def test_highest_compares_itself_with_the_sum_and_unlimited_is_greatest():
    stacked = rule(1, CREW, 2), rule(2, CREW, 2)
    assert set(evaluate(CREW_MEMBER, *stacked, rule(3, CREW, 4, stacking=Stacking.HIGHEST))) == {1, 2}
    assert set(evaluate(CREW_MEMBER, *stacked, rule(3, CREW, 5, stacking=Stacking.HIGHEST))) == {3}
    assert set(evaluate(CREW_MEMBER, *stacked, rule(3, CREW, None, stacking=Stacking.HIGHEST))) == {3}


def test_highest_does_not_compare_daily_with_whole_festival():
    assert set(evaluate(CREW_MEMBER, rule(1, CREW, 9), rule(2, CREW, per_day=True, stacking=Stacking.HIGHEST))) == {
        1,
        2,
    }


def test_pass_that_adds_no_time_makes_no_second_pass():
    friday, weekend = (Schedule(FRI, last) for last in (FRI, SUN))
    rules = [rule(n, CREW, schedule=each, is_access=True) for n, each in enumerate([friday, weekend, friday])]
    assert evaluate(CREW_MEMBER, *rules) == {0: RuleEntitlement(None, None), 1: RuleEntitlement(None, None)}
