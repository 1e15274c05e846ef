from datetime import timedelta

from sqlalchemy import update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.reports import dashboard
from portal.scanning.models import Device
from tests.support.reports import exported, figures

FRI, SAT = "2027-07-16", "2027-07-17"


def test_catering_forecast_counts_single_days_any_day_and_no_limit_apart(fest):
    meal, shirt = fest.item("Meal", per_day=True), fest.item("Shirt", "one_time")
    ada, bo = fest.person("Ada", fields={"Size": "M"}), fest.person("Bo")
    fest.give(ada, meal)
    fest.give(ada, meal, per_day=False, quantity=5, entitlement_schedule_id=fest.schedule(valid_days=[6])["id"])
    fest.give(bo, meal, quantity=None)
    fest.give(fest.person("Blocked", status="blocked"), meal)
    fest.rule(shirt)
    assert figures(fest, "catering", ["Item", "Size"], [FRI, SAT, "Any day"], split="field:Size") == {
        ("Meal", "M"): (1, 6, 0),
        ("Shirt", "M"): (0, 0, 1),
        ("Shirt", "Not given"): (0, 0, 1),
    }
    assert exported(fest, "catering", table="unlimited") == [{"Item": "Meal", "People": "1"}]


def test_what_one_person_overate_is_not_taken_from_what_others_left(fest):
    meal, ada, bo = fest.item(per_day=True), fest.person("Ada"), fest.person("Bo")
    daily = fest.give(ada, meal, quantity=3)
    fest.give(bo, meal)
    fest.give(bo, meal, per_day=False, quantity=2)
    tent = fest.dispenser(meal)
    fest.scan(tent, ada, quantity=3)
    fest.patch(f"entitlements/{daily['id']}", quantity=1)
    assert figures(fest, "consumption", ["Day"], ["Due", "Used", "Unused"], day=FRI) == {(FRI,): (4, 3, 3)}
    fest.scan(tent, bo, quantity=2)
    fest.delete(f"participants/{ada['id']}")
    found = figures(fest, "consumption", ["Day"], ["Due", "Used", "Unused"])
    assert (found[FRI,], found["Any day",]) == ((1, 5, 0), (2, 0, 1))


def test_occupancy_over_time_follows_head_counts_and_deletions(fest, at, organiser):
    zone = fest.zone()
    fest.rule(fest.pass_for(zone))
    gate, people = fest.gate(zone), [fest.person(name) for name in ("Ada", "Bo", "Cy")]
    for person in people:
        fest.scan(gate, person)
    at("Fri 13:05")
    fest.post(f"zones/{zone['id']}/occupancy", count=10)
    assert "7 more, who were not scanned" in organiser.get(f"{fest.pages}/reports/occupancy").words
    at("Fri 14:05")
    fest.post(f"zones/{zone['id']}/occupancy", count=2)
    at("Fri 15:05")
    fest.delete(f"participants/{fest.named(exported(fest, 'occupancy', table='roll-call')[0]['Name'])['id']}")
    at("Fri 16:00")
    found = figures(fest, "occupancy", ["From"], ["Backstage"], table="over-time", day=FRI)
    times = ["11:45", "12:00", "13:00", "14:15", "15:15"]
    assert [found[f"{FRI} {time}:00",][0] for time in times] == [0, 3, 10, 2, 1]


def test_hours_are_those_of_the_festivals_clock(owner, at):
    at("Fri 12:00")
    fest = owner.festival(timezone="Asia/Kathmandu")
    fest.scan(fest.gate(None), "unknown")
    assert exported(fest, "gates", table="hours")[0]["From"] == f"{FRI} 15:00:00"


def test_rules_that_give_nothing_say_why_and_overrides_and_allocations_are_listed(fest):
    meal, band, ada = fest.item(), fest.group("Moths", "performance"), fest.person("Ada")
    fest.rule(meal, name="Beaten")
    fest.rule(meal, name="Best", quantity=2, stacking_behavior="replace", priority=1)
    fest.rule(meal, "all_guests", name="Guests")
    fest.rule(meal, name="Off", is_active=False)
    why = {row["Rule"]: row["Why"] for row in exported(fest, "sources", table="idle")}
    assert why.keys() == {"Beaten", "Guests", "Off"}
    assert ("another way" in why["Beaten"], why["Guests"], why["Off"]) == (
        True,
        "It matches nobody.",
        "It is turned off.",
    )
    fest.delete(f"entitlements/{fest.held(ada)[0]['id']}")
    assert [(row["Name"], row["Override"]) for row in exported(fest, "sources", table="overrides")] == [
        ("Ada", "Revoked")
    ]
    pool = fest.post("allocations", group_id=band["id"], entitlement_item_id=meal["id"], quantity=10)
    fest.post(f"allocations/{pool['id']}/distribute", participant={"name": "Bo"}, quantity=3)
    fest.scan(fest.dispenser(meal), fest.named("Bo"))
    found = figures(fest, "sources", ["Group"], ["Allocated", "Given", "Used"], table="allocations")
    assert found == {("Moths",): (10, 3, 1)}
    assert figures(fest, "allocations", ["Group"], ["Given", "Left"]) == {("Moths",): (3, 7)}


def test_stats_count_the_window_only(fest, at):
    fest.rule(fest.item("Pass", "access"))
    gate, ada = fest.gate(None), fest.person()
    fest.scan(gate, ada, device_id="old")
    at("Fri 13:30")
    for who, device in ((ada, "a"), (ada, "b"), ("unknown", "a")):
        fest.scan(gate, who, device_id=device)
    expected = {"total_scans": 3, "granted_scans": 2, "denied_scans": 1, "scans_per_minute": 0.05, "unique_devices": 2}
    assert fest.get("stats") == expected | {"window_minutes": 60}
    assert fest.get("stats", window_minutes=120)["total_scans"] == 4
    assert list(fest.get("stats", 422, window_minutes=0)["errors"]) == ["window_minutes"]
    traffic = fest.get("dashboard")["traffic"]
    assert (traffic["granted"][-1], traffic["refusals"], traffic["scans_per_minute"]) == (
        2,
        {"unknown_credential": 1},
        0.6,
    )


def test_dashboard_raises_overdue_gear_silent_devices_and_stuck_work(app, fest, at, monkeypatch):
    monkeypatch.setattr(dashboard, "workers_are_alive", lambda: True)
    radio, ada = fest.item("Radio", "returnable", per_day=True), fest.person()
    fest.give(ada, radio)
    office = fest.dispenser(radio)
    fest.scan(office, ada, action="dispense")
    device = fest.post("devices", name="Phone A", checkpoint_ids=[office["id"]])
    with app.app_context(), work.unit_of_work():
        seen = {"paired_at": clock.now(), "last_seen_at": clock.now() - timedelta(minutes=1)}
        db.session.execute(update(Device).filter_by(id=device["id"]).values(**seen))
    job = fest.upload("crew.csv")
    calm = fest.get("dashboard")
    assert (calm["gear"][0]["overdue"], calm["silent_devices"], calm["worker_stalled"]) == (0, [], False)
    at("Sat 07:00")
    late = fest.get("dashboard")
    assert (late["gear"][0]["overdue"], late["silent_devices"][0]["name"], late["worker_stalled"]) == (
        1,
        "Phone A",
        True,
    )
    fest.finish(job)
