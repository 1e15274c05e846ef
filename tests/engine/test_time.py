from datetime import date, time, timedelta

import pytest

from portal.engine.allowances import Terms, allowances_of
from portal.engine.days import Calendar
from portal.engine.schedules import Schedule
from portal.engine.shift_hours import minutes_by_day
from portal.engine.spans import Span
from tests.support.clock import CALENDAR, FRI, OSLO, SAT, SUN, THU, oslo

AUTUMN = Calendar(OSLO, date(2027, 10, 30), date(2027, 10, 31), time(6))
SPRING = Calendar(OSLO, date(2027, 3, 27), date(2027, 3, 28), time(6))


def is_open(terms, when):
    return any(allowance.is_open(oslo(when)) for allowance in allowances_of(terms, CALENDAR))


def shift(start, end):
    return Span(oslo(start), oslo(end))


def test_meal_at_half_past_one_on_sunday_counts_for_saturday():
    assert CALENDAR.day_of(oslo("Sun 01:30")) == SAT
    assert CALENDAR.day_of(oslo("Sun 06:00")) == SUN


def test_day_that_starts_at_midnight_is_a_calendar_day():
    assert Calendar(OSLO, THU, SUN, time(0)).day_of(oslo("Sun 00:00")) == SUN


def test_day_never_runs_backwards_when_the_clocks_do():
    calendar = Calendar(OSLO, date(2027, 10, 30), date(2027, 10, 31), time(2, 30))
    days = [calendar.day_of(oslo("2027-10-31 01:00") + timedelta(minutes=10 * n)) for n in range(24)]
    assert days == sorted(days)
    assert len(set(days)) == 2


@pytest.mark.parametrize(
    ("when", "expected"),
    [("Fri 03:00", False), ("Fri 21:59", False), ("Fri 22:00", True), ("Sat 03:00", True), ("Sat 04:00", False)],
)
def test_friday_night_hours_cross_midnight(when, expected):
    assert is_open(Terms(schedule=Schedule(weekdays=frozenset({5}), opens=time(22), closes=time(4))), when) is expected


def test_hours_that_cross_the_days_start_run_on():
    terms = Terms(schedule=Schedule(FRI, FRI, opens=time(22), closes=time(8)))
    assert is_open(terms, "Sat 07:59")
    assert not is_open(terms, "Sat 08:00")


def test_weekday_zero_is_sunday():
    terms = Terms(schedule=Schedule(weekdays=frozenset({0})))
    assert [is_open(terms, when) for when in ("Sat 12:00", "Sun 12:00", "Mon 05:00")] == [False, True, True]


def test_entitlement_without_dates_can_be_tried_a_week_early_and_ends_with_the_last_day():
    assert [is_open(Terms(), when) for when in ("2027-07-08 12:00", "Mon 05:59", "Mon 06:00")] == [True, True, False]


def test_daily_entitlement_exists_on_festival_days_only():
    assert [allowance.day for allowance in allowances_of(Terms(per_day=True), CALENDAR)] == [THU, FRI, SAT, SUN]
    assert not is_open(Terms(per_day=True), "Wed 12:00")


def test_night_shift_is_split_where_the_day_starts():
    assert minutes_by_day([shift("Fri 22:00", "Sat 08:00")], CALENDAR) == ((FRI, 480), (SAT, 120))


def test_overlapping_shifts_count_once():
    assert minutes_by_day([shift("Fri 10:00", "Fri 14:00"), shift("Fri 12:00", "Fri 16:00")], CALENDAR) == ((FRI, 360),)


def test_shift_hours_are_elapsed_time_across_a_clock_change():
    assert minutes_by_day([shift("2027-10-30 22:00", "2027-10-31 04:00")], AUTUMN) == ((date(2027, 10, 30), 420),)
    assert minutes_by_day([shift("2027-03-27 22:00", "2027-03-28 04:00")], SPRING) == ((date(2027, 3, 27), 300),)
