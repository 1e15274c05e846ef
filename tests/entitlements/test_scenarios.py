"""What festivals ask for, from the rule to the scan."""

import pytest

from tests.support.clock import oslo
from tests.support.shifts import by_day, hours, work

pytestmark = pytest.mark.sqlite_only


def test_all_volunteers_get_one_meal_a_day(fest):
    lunch = fest.item()
    fest.rule(lunch, per_day=True, stacking_behavior="highest")
    assert by_day(fest, fest.person(), lunch) == [1, 1, 1, 1]
    assert fest.held(fest.person("Cy", participant_type="guest")) == []


def test_a_meal_on_each_working_day(fest):
    lunch, ada = fest.item(per_day=True), fest.person()
    fest.rule(lunch, hours(0.01))
    work(fest, ada, "Fri 22:00", 10)
    assert by_day(fest, ada, lunch) == [0, 1, 1, 0]
    assert [each["quantity_by_day"] for each in fest.held(ada)] == [{"2027-07-16": 1, "2027-07-17": 1}]


def test_a_meal_for_every_six_hours(fest):
    lunch, ada = fest.item(per_day=True), fest.person()
    fest.rule(lunch, hours(6, every=6))
    for start, length in [("Thu 08:00", 5), ("Fri 08:00", 11), ("Sat 08:00", 12)]:
        work(fest, ada, start, length)
    assert by_day(fest, ada, lunch) == [0, 1, 2, 0]


def test_meal_tiers_by_shift_length(fest, organiser):
    lunch, ada = fest.item(), fest.person()
    tiers = {f"tiers.{n}.hours": length for n, length in enumerate([4, 6, 10])}
    tiers |= {f"tiers.{n}.quantity": n + 1 for n in range(3)} | {"entitlement_item_id": lunch["id"]}
    url = f"{fest.pages}/rules/by-shift-length"
    assert "more hours than in the line above" in organiser.post(url, tiers | {"tiers.2.hours": 5}, 422).words
    assert "Give 2 × Lunch a day to people who work 6 to 9.99 hours that day" in organiser.post(url, tiers).words
    for start, length in [("Thu 08:00", 5), ("Fri 08:00", 6), ("Sat 08:00", 12), ("Sun 08:00", 3)]:
        work(fest, ada, start, length)
    assert by_day(fest, ada, lunch) == [1, 2, 3, 0]


def test_a_festival_pass_once_someone_has_a_shift(fest):
    site, ada = fest.zone("Site"), fest.person()
    fest.rule(fest.pass_for(site), hours(0.01), quantity=None)
    gate = fest.gate(site)
    assert fest.scan(gate, ada)["reason"] == "not_entitled"
    work(fest, ada, "Sun 10:00", 1)
    assert fest.scan(gate, ada)["result"] == "granted"


def test_a_bag_of_merchandise_is_collected_once(fest):
    bag, ada = fest.item("Bag", "one_time"), fest.person()
    fest.rule(bag)
    desk = fest.dispenser(bag)
    assert [fest.scan(desk, ada)["reason"] for _ in range(2)] == [None, "already_collected"]


def test_a_radio_on_working_days_is_due_when_the_day_ends(fest, at):
    radio, security = fest.item("Radio", "returnable", total_inventory=50), fest.group("Security")
    fest.rule(radio, security, hours(0.01), per_day=True)
    ada, bo = fest.person(group_ids=[security["id"]]), fest.person("Bo Tarn")
    for person in (ada, bo):
        work(fest, person, "Fri 10:00", 4)
    assert (by_day(fest, ada, radio), fest.held(bo)) == ([0, 1, 0, 0], [])
    fest.scan(fest.dispenser(radio), ada, action="dispense")
    at("Sat 06:00")
    assert fest.held(ada)[0]["status"] == "overdue"


def test_a_radio_for_the_festival_is_due_at_its_end(fest, at):
    radio, security = fest.item("Radio", "returnable", total_inventory=50), fest.group("Security")
    fest.rule(radio, security, per_day=False)
    ada, desk = fest.person(group_ids=[security["id"]]), fest.dispenser(radio)
    fest.scan(desk, ada, action="dispense")
    at("Sun 23:00")
    assert (fest.held(ada)[0]["status"], by_day(fest, ada, radio, "remaining")) == ("collected", [0] * 4)
    fest.scan(desk, ada, action="return")
    assert fest.held(ada)[0]["status"] == "returned"


def test_a_parking_pass_opens_the_car_park_only(fest):
    parking, ada = fest.zone("Parking"), fest.person()
    fest.give(ada, fest.pass_for(parking, "Parking pass"))
    assert [fest.scan(fest.gate(zone), ada)["reason"] for zone in (parking, fest.zone())] == [None, "not_entitled"]


def test_attire_is_given_once_and_towels_daily(fest, at):
    shirt, towels, ada = fest.item("T-shirt", "one_time"), fest.item("Towels", per_day=True), fest.person()
    for item in (shirt, towels):
        fest.rule(item)
    desk = fest.dispenser(shirt, towels)
    assert [each["result"] for each in fest.scan(desk, ada)["items"]] == ["granted", "granted"]
    at("Sat 12:00")
    assert {each["name"]: each["result"] for each in fest.scan(desk, ada)["items"]} == {
        "T-shirt": "denied",
        "Towels": "granted",
    }


def test_one_wristband_carries_everything(fest):
    backstage, lunch, ada = fest.zone(), fest.item(), fest.person()
    for item in (fest.pass_for(backstage), lunch):
        fest.rule(item)
    fest.post("credentials", participant_id=ada["id"], credential_type="wristband", identifier="00123")
    assert {fest.scan(each, "00123")["result"] for each in (fest.gate(backstage), fest.dispenser(lunch))} == {"granted"}


def test_a_rule_that_matches_through_several_groups_gives_once(fest):
    bands = [fest.group(name, "performance")["id"] for name in ("The Tides", "Moth Parade")]
    fest.rule(fest.item(), "all_travel_party", quantity=2)
    assert [each["quantity"] for each in fest.held(fest.person(group_ids=bands))] == [2]


def test_several_affiliations_stack_or_keep_the_highest_or_the_latest(fest):
    bar, lunch = fest.group(), fest.item()
    ada = fest.person(group_ids=[bar["id"]])
    fest.rule(lunch, quantity=3)
    second = fest.rule(lunch, bar, quantity=2)
    for behaviour, quantity in [("stack", 5), ("highest", 3), ("replace", 2)]:
        fest.patch(f"entitlement-rules/{second['id']}", stacking_behavior=behaviour)
        assert by_day(fest, ada, lunch) == [quantity] * 4


def test_a_minor_is_refused_late_in_a_simulation_as_in_a_scan(fest, at, organiser):
    site, minor = fest.zone(), fest.group("Minor", "tag")
    crew_pass, gate, ada = fest.pass_for(site), fest.gate(site), fest.person(group_ids=[minor["id"]])
    daytime = fest.schedule(valid_time_from="08:00", valid_time_to="22:00")
    fest.rule(crew_pass)
    fest.rule(crew_pass, minor, entitlement_schedule_id=daytime["id"], stacking_behavior="replace", priority=10)
    url = f"checkpoints/{gate['id']}/simulate"
    assert fest.post(url, identifier=ada["code"])["result"] == "granted"
    simulated = fest.post(url, identifier=ada["code"], at=oslo("Sat 23:00").isoformat())
    page = organiser.get(f"{fest.pages}/simulation", q="quill", at="2027-07-17T23:00")
    assert f"No {simulated['message']}" in page.words
    assert (fest.all("scans"), simulated["reason"]) == ([], "outside_hours")
    at("Sat 23:00")
    assert fest.scan(gate, ada) | {"scan_id": None, "notice": None} == simulated


def test_allowances_add_the_festivals_extras_and_the_days_meal_goes_first(fest):
    lunch, ada = fest.item(per_day=True), fest.person()
    fest.rule(lunch)
    fest.give(ada, lunch, quantity=2, per_day=False)
    fest.scan(fest.dispenser(lunch), ada)
    assert (by_day(fest, ada, lunch), by_day(fest, ada, lunch, "remaining")) == ([3] * 4, [3, 2, 3, 3])
