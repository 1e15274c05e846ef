import re
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from dateutil.rrule import rrulestr

from portal.engine.days import Calendar
from portal.programme import recurrence


@pytest.fixture
def rink(owner):
    """From Wednesday 1 December 2027 to Monday 31 January 2028."""
    return owner.festival(start_date="2027-12-01", end_date="2028-01-31")


def preview(rink, rrule, expect=None, **fields):
    return rink.post("sub-events/series/preview", expect, name="Skating", rrule=rrule, **fields)


def test_series_runs_to_the_last_day_without_its_exceptions_and_a_repeat_adds_only_what_is_missing(rink):
    series = {"name": "Skating", "rrule": "FREQ=WEEKLY;BYDAY=SA"}
    shown = preview(rink, series["rrule"], except_days=["2027-12-25"])["days"]
    assert rink.all("sub-events") == []
    assert rink.post("sub-events/series", except_days=["2027-12-25"], **series)["created"] == len(shown) == 8
    made = rink.all("sub-events")
    assert [each["days"] for each in made] == [[day] for day in shown]
    assert (made[0]["name"], made[-1]["days"]) == ("Skating 2027-12-04", ["2028-01-29"])
    assert rink.get(f"groups/{made[0]['group_id']}")["days"] == ["2027-12-04"]
    assert rink.post("sub-events/series", **series)["created"] == 1


@pytest.mark.sqlite_only
def test_rules_are_read_as_calendars_write_them(rink):
    for rrule, days in {
        "RRULE:FREQ=DAILY;COUNT=2": ["2027-12-01", "2027-12-02"],
        "freq=monthly;byday=-1fr": ["2027-12-31", "2028-01-28"],
        "FREQ=WEEKLY;INTERVAL=4;BYHOUR=20": ["2027-12-01", "2027-12-29", "2028-01-26"],
        "FREQ=DAILY;UNTIL=20271202": ["2027-12-01", "2027-12-02"],
        "FREQ=DAILY;UNTIL=20271201T233000Z": ["2027-12-01", "2027-12-02"],
        "FREQ=YEARLY;BYYEARDAY=1;COUNT=999999": ["2028-01-01"],
    }.items():
        assert preview(rink, rrule)["days"] == days, rrule


@pytest.mark.sqlite_only
def test_bad_rules_are_refused_with_their_cause(rink):
    for rrule, words in {
        "FREQ=HOURLY": "more than daily",
        "FREQ=SECONDLY;COUNT=1": "more than daily",
        "FREQ=DAILY;BYHOUR=9,17": "more than daily",
        "every Saturday": "cannot be read",
        "FREQ=DAILY;INTERVAL=0": "INTERVAL=0",
        "FREQ=DAILY;UNTIL=20271399": "UNTIL=20271399",
        "FREQ=DAILY;FREQ=WEEKLY": "cannot be read",
        "FREQ=DAILY;BYEASTER=0": "BYEASTER",
        "BYDAY=SA": "how often",
        "FREQ=DAILY;COUNT=2;UNTIL=20271210": "not by both",
        "FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30": "none of the festival's days",
        "FREQ=WEEKLY;BYDAY=SA;BYSETPOS=2": "none of the festival's days",
    }.items():
        assert words in rink.post("sub-events/series", 422, name="Skating", rrule=rrule)["errors"]["rrule"][0], rrule
    assert "rrule" in preview(rink, "FREQ=MONTHLY;BYDAY=53MO", 422)["errors"]
    assert "outside" in preview(rink, "FREQ=DAILY", 422, except_days=["2027-11-30"])["errors"]["except_days"][0]
    assert rink.all("groups") == []


@pytest.mark.parametrize("year", [*range(2026, 2033), 2099, 2100])
def test_expanding_in_a_year_with_the_same_calendar_gives_the_same_days(year):
    first = date(year, 12, 20)
    calendar = Calendar(ZoneInfo("UTC"), first, first + timedelta(days=399), time(6))
    start, end = (datetime.combine(day, time()) for day in (first, calendar.last_day))
    for rule in ("FREQ=WEEKLY;INTERVAL=3;BYDAY=MO,SU", "FREQ=MONTHLY;BYMONTHDAY=-1", "FREQ=YEARLY;BYWEEKNO=1,9,-1"):
        plain = rrulestr(rule, dtstart=start).between(start, end, inc=True)
        assert recurrence.days_of(rule, first, calendar) == [each.date() for each in plain]


@pytest.mark.sqlite_only
def test_page_makes_only_the_dates_that_it_has_shown_and_that_stay_ticked(rink, organiser):
    url = f"{rink.pages}/sub-events/series"
    choices = {"name": "Market", "repeats": "monthly", "which": "1", "weekday": "SA", "interval": "1"}
    assert "Choose at least one day" in organiser.post(url, choices | {"repeats": "weekly"}, 422).words
    shown = organiser.post(url, choices)
    dates = re.findall(r'name="previewed\[\]" value="([^"]+)"', shown.text)
    assert dates == ["2027-12-04", "2028-01-01"]
    confirmed = {"previewed[]": dates, "ticked[]": dates[:1], "create": "true"}
    assert "nothing was made yet" in organiser.post(url, choices | confirmed | {"weekday": "SU"}).words
    assert rink.all("sub-events") == []
    assert "1 date was added" in organiser.post(url, choices | confirmed).words
    assert [(each["days"], each["rrule"]) for each in rink.all("sub-events")] == [(dates[:1], "FREQ=MONTHLY;BYDAY=1SA")]
