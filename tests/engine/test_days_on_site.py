"""Days on site in the engine: whose they are, and what they limit."""

from dataclasses import replace
from datetime import date, time, timedelta
from random import Random

import pytest

from portal.engine.allowances import Terms, allowances_of
from portal.engine.criteria import Criterion, Person
from portal.engine.earnings import Gain, gains
from portal.engine.enums import CriterionType, GroupKind, ParticipantType, Stacking
from portal.engine.explanations import Outcome, explain
from portal.engine.on_site import GroupDays, days_on_site, phases, planned_days, stretches
from portal.engine.rules import Rule, Rulebook
from portal.engine.schedules import Schedule
from portal.engine.spans import Span, cover, unite
from tests.support.clock import CALENDAR, FRI, SAT, SUN, THU, oslo

CREW, ARTIST = ParticipantType.CREW, ParticipantType.TRAVEL_PARTY
EVERYONE = (Criterion(CriterionType.ALL_PARTICIPANTS),)
COMPANY, ACT = GroupDays(GroupKind.COMPANY, (THU, FRI)), GroupDays(GroupKind.PERFORMANCE, (SUN,))
SEEDS = range(300)


@pytest.mark.parametrize(
    ("own", "participant_type", "groups", "expected"),
    [
        (None, CREW, [], None),
        (None, CREW, [COMPANY], (THU, FRI)),
        ((SAT,), CREW, [COMPANY], (SAT,)),
        (None, ARTIST, [ACT], (SUN,)),
        (None, ARTIST, [ACT, COMPANY], (THU, FRI, SUN)),
        (None, CREW, [ACT], None),
        (None, CREW, [ACT, COMPANY], (THU, FRI, SUN)),
    ],
)
def test_days_are_ones_own_or_else_those_of_the_groups(own, participant_type, groups, expected):
    assert planned_days(own, participant_type, groups) == expected


def test_days_that_the_festival_has_lost_do_not_become_every_day():
    assert days_on_site((date(2027, 8, 1),), (), CALENDAR) == ()


def test_phases_lie_around_the_show():
    assert phases(CALENDAR, FRI, SAT) == {"build": (THU,), "show": (FRI, SAT), "break": (SUN,)}
    assert phases(CALENDAR, None, None) == {"show": CALENDAR.days}
    assert stretches([SUN, THU, FRI]) == [(THU, FRI), (SUN, SUN)]


def test_night_hours_of_the_last_day_run_on_into_the_morning():
    night = Rule(1, 1, EVERYONE, schedule=Schedule(opens=time(22), closes=time(8)), is_access=True)

    [allowance] = Rulebook([night], CALENDAR).by_item[1].allowances(Person(CREW, days=(FRI,)))

    assert allowance.spans == (Span(oslo("Fri 22:00"), oslo("Sat 08:00")),)


def test_a_pass_for_any_day_is_not_taken_for_one_that_days_limit():
    limited = Rule(1, 1, EVERYONE, is_access=True)

    awards = Rulebook([limited, replace(limited, id=2, any_day=True)], CALENDAR).evaluate(Person(CREW, days=(FRI,)))

    assert {rule_id: award.days for rule_id, award in awards.items()} == {1: (FRI,), 2: None}


def test_a_shift_on_another_day_earns_that_days_meals():
    book = Rulebook([Rule(1, 1, EVERYONE, 2, per_day=True)], CALENDAR)

    assert gains(book, Person(CREW, days=(FRI,)), [], Span(oslo("Sat 10:00"), oslo("Sat 11:00"))) == [Gain(1, SAT, 2)]


def made_up(seed, **same):
    """Returns some rules for one item, and someone with days and shifts."""
    chance = Random(seed)
    schedules = [None, None, Schedule(FRI, SAT), Schedule(opens=time(10), closes=time(14)), Schedule(closes=time(3))]
    criteria = [EVERYONE, EVERYONE, (Criterion(CriterionType.SHIFT_HOURS, min_hours=4),)]
    is_access = chance.random() < 0.4
    rules = [
        Rule(n, 1, chance.choice(criteria), chance.choice([1, 2, 3, None]), chance.random() < 0.6)
        for n in range(1, chance.randint(2, 5))
    ]
    rules = [
        replace(
            rule,
            schedule=chance.choice(schedules),
            stacking=chance.choice(list(Stacking)),
            is_access=is_access,
            any_day=chance.random() < 0.25,
        )
        for rule in rules
    ]
    worked = tuple((day, chance.choice([60, 480])) for day in CALENDAR.days if chance.random() < 0.2)
    days = tuple(sorted(chance.sample(CALENDAR.days, chance.randint(0, 3))))
    return [replace(rule, **same) for rule in rules], Person(CREW, shift_minutes=worked, days=days)


def stored(rules, person):
    """Returns each rule's allowances as they are read back from its entitlement."""
    book = Rulebook(rules, CALENDAR)
    found = {}
    for rule_id, award in book.evaluate(person).items():
        rule = book.rules[rule_id]
        terms = Terms(award.quantity, rule.per_day, award.by_day, rule.schedule, days=award.days)
        found[rule_id] = [(each.day, each.quantity, each.spans) for each in allowances_of(terms, CALENDAR)]
    return found


def test_no_pass_or_daily_item_opens_on_a_day_off_site():
    for seed in SEEDS:
        rules, person = made_up(seed)
        on_site = [CALENDAR.span_of(day) for day in person.days_on_site(CALENDAR)]
        is_limited = len(on_site) < len(CALENDAR.days)
        for rule_id, allowances in stored(rules, person).items():
            if is_limited and rules[rule_id - 1].follows_days:
                assert all(cover(on_site, spans) for _day, _quantity, spans in allowances), seed


def test_what_is_stored_is_what_the_rules_worked_out():
    for seed in SEEDS:
        rules, person = made_up(seed)
        worked_out = Rulebook(rules, CALENDAR).by_item[1].allowances(person)
        read_back = [each for allowances in stored(rules, person).values() for each in allowances]
        assert sorted(read_back, key=repr) == sorted(((a.day, a.quantity, a.spans) for a in worked_out), key=repr), seed


def test_daily_rules_give_on_each_day_on_site_what_they_give_without_days():
    for seed in SEEDS:
        rules, person = made_up(seed, per_day=True)
        on_site = person.days_on_site(CALENDAR)
        limited, free = (
            {(rule_id, *each) for rule_id, all_ in stored(rules, who).items() for each in all_ if each[0] in on_site}
            for who in (person, person._replace(days=None))
        )
        assert limited == free, seed


def test_every_day_or_any_day_is_the_same_as_no_days():
    for seed in SEEDS:
        rules, person = made_up(seed)
        free = Rulebook(rules, CALENDAR).evaluate(person._replace(days=None))
        assert Rulebook(rules, CALENDAR).evaluate(person._replace(days=CALENDAR.days)) == free, seed
        assert Rulebook(made_up(seed, any_day=True)[0], CALENDAR).evaluate(person) == free, seed


def test_what_is_neither_a_pass_nor_daily_is_not_limited():
    for seed in SEEDS:
        rules, person = made_up(seed, per_day=False, is_access=False)
        assert stored(rules, person) == stored(rules, person._replace(days=None)), seed


def test_a_shift_never_takes_a_day_or_a_pass_away():
    for seed in SEEDS:
        rules, person = made_up(seed, stacking=Stacking.STACK, is_access=True)
        day = Random(seed).choice(CALENDAR.days)
        working = person._replace(shift_minutes=tuple(({day: 30} | dict(person.shift_minutes)).items()))
        before, after = (
            unite(span for all_ in stored(rules, who).values() for *_, spans in all_ for span in spans)
            for who in (person, working)
        )
        assert {day, *person.days_on_site(CALENDAR)} == set(working.days_on_site(CALENDAR)), seed
        assert cover(after, before), seed


def test_why_says_not_on_site_exactly_where_days_stand_in_the_way():
    for seed in SEEDS:
        rules, person = made_up(seed)
        book = Rulebook(rules, CALENDAR)
        for day in CALENDAR.days:
            noon = CALENDAR.span_of(day).start + timedelta(hours=6)
            for finding in explain(book, 1, person, day):
                is_kept_out = rules[finding.rule_id - 1].follows_days and day not in person.days_on_site(CALENDAR)
                if finding.outcome not in (Outcome.NOT_MATCHED, Outcome.CLOSED):
                    assert (finding.outcome is Outcome.NOT_ON_SITE) == is_kept_out, seed
                if finding.outcome is Outcome.GIVES:
                    assert any(
                        span.holds(noon) for *_, spans in stored(rules, person)[finding.rule_id] for span in spans
                    )
