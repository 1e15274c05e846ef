from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.engine.days import Calendar, EarlierDays

ZONES = st.sampled_from(["Europe/Oslo", "UTC", "Pacific/Kiritimati", "Pacific/Pago_Pago"]).map(ZoneInfo)
HOURS = st.sampled_from([0, 6, 23]).map(time)


@given(st.lists(st.tuples(ZONES, HOURS), min_size=3, max_size=3), st.integers(0, 240))
def test_every_instant_lies_in_its_day_after_any_changes(cuts, hours):
    earlier = tuple(EarlierDays(date(2027, 7, 16 + n), *cut) for n, cut in enumerate(cuts[:2]))
    calendar = Calendar(cuts[2][0], date(2027, 7, 15), date(2027, 7, 20), cuts[2][1], earlier)
    instant = datetime(2027, 7, 13, tzinfo=UTC) + timedelta(hours=hours)
    assert calendar.span_of(calendar.day_of(instant)).holds(instant)
    assert all(calendar.span_of(day).start <= calendar.span_of(day).end for day in calendar.days)


@pytest.mark.parametrize("change", [{"day_starts_at": "00:00"}, {"timezone": "Asia/Tokyo"}])
def test_change_during_the_show_leaves_today_as_it_is(fest, site, at, change):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch)
    gate, counter = fest.gate(site), fest.dispenser(lunch)
    at("Sat 02:00")
    fest.scan(gate, ada), fest.scan(counter, ada)
    fest.patch("", **change)
    assert fest.get(f"zones/{site['id']}/occupancy")["count"] == 1
    assert fest.scan(counter, ada)["result"] == "denied"
    at("Sat 06:00")
    assert fest.scan(counter, ada)["result"] == "granted"
    at("Sun 00:30")  # The new start of Sunday has passed, in either case.
    assert fest.scan(counter, ada)["result"] == "granted"


def test_change_before_any_scan_holds_at_once(fest, at):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch)
    fest.patch("", day_starts_at="00:00")
    counter = fest.dispenser(lunch)
    fest.scan(counter, ada)
    at("Sat 00:30")
    assert fest.scan(counter, ada)["result"] == "granted"


def test_settings_warn_while_the_festival_is_under_way(fest, site, organiser):
    settings = f"{fest.pages}/settings"
    assert "under way" not in organiser.get(settings).words
    fest.scan(fest.gate(site), fest.person())
    assert "under way" in organiser.get(settings).words
    assert "Today still ends on Sat 17 Jul 06:00" in organiser.post(settings, day_starts_at="04:00").words


def test_copy_keeps_the_days_start_and_only_the_shifts_of_its_own_days(owner, organiser):
    fest = owner.festival(day_starts_at="04:00")
    section = fest.group()["id"]
    for day in (16, 18):
        times = {"starts_at": f"2027-07-{day}T10:00:00Z", "ends_at": f"2027-07-{day}T12:00:00Z"}
        fest.post("shifts", title=f"Day {day}", section_id=section, **times)
    days = {"start_date": "2028-07-13", "end_date": "2028-07-14"}
    copy = owner.festival(copy_of=fest.id, **days)
    assert [shift["title"] for shift in copy.all("shifts")] == ["Day 16"]
    typed = {"name": "Again", "timezone": "Europe/Oslo", "day_starts_at": "06:00", "start": "copy", "copy_of": fest.id}
    organiser.post("/festivals/new", **typed, **days)
    assert [each["day_starts_at"] for each in owner.all("festivals")] == ["04:00"] * 3
