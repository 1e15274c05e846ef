"""The outlook, and that the gates then do what it said."""

import html
import re
from datetime import timedelta
from random import Random

import pytest

from tests.support.clock import CALENDAR, oslo
from tests.support.shifts import add_shift, assign, hours, work
from tests.support.team import teammate

THU, FRI, SAT, SUN = (day.isoformat() for day in CALENDAR.days)


def found(fest, day=SAT):
    """The names of the people in trouble, by its kind."""
    names = {each["id"]: each["name"] for each in fest.all("participants")}
    troubles = {}
    for each in fest.all("outlook", day=day):
        troubles.setdefault(each["kind"], []).extend(sorted(names[id_] for id_ in each["participant_ids"]))
    return troubles


def location_in(fest, zone):
    return fest.post("locations", name=f"In {zone['name']}", zone_id=zone["id"])["id"]


def test_shift_in_a_zone_that_their_pass_does_not_open_leads_to_its_people_and_its_fix(fest, site, organiser):
    backstage = fest.zone("Backstage", parent_zone_id=site["id"], restricted=True)
    sticker, ada, bo = fest.pass_for(backstage, "Sticker"), fest.person("Ada"), fest.person("Bo")
    shift = work(fest, ada, "Sat 10:00", 4, location_id=location_in(fest, backstage), title="Rigging")
    assign(fest, shift, bo)
    fest.give(bo, sticker)
    [trouble] = fest.all("outlook", day=SAT)
    assert (trouble["kind"], trouble["participant_ids"]) == ("shift_zone", [ada["id"]])
    assert "Backstage" in trouble["message"]
    assert organiser.get(trouble["url"]).url.path.endswith("/rules")
    assert [each["name"] for each in fest.all("participants", outlook=trouble["key"])] == ["Ada"]
    assert 'Ada,,"Rigging, 10:00' in fest.get("exports/outlook.csv", day=SAT).text
    assert found(fest, SUN) == {}
    fest.give(ada, sticker)
    assert found(fest) == {}
    assert fest.all("participants", outlook=trouble["key"]) == []


@pytest.mark.sqlite_only
def test_pass_must_be_valid_when_they_report_and_a_shift_that_is_over_is_let_be(fest, at):
    hall = fest.zone("Hall")
    opening = fest.schedule(valid_time_from="10:00", valid_time_to="18:00")
    fest.rule(fest.pass_for(hall), entitlement_schedule_id=opening["id"])
    place = {"location_id": location_in(fest, hall)}
    work(fest, fest.person("Early"), "Sat 10:00", 4, report_at=oslo("Sat 09:45").isoformat(), **place)
    work(fest, fest.person("Stays late"), "Sat 16:00", 6, **place)
    assert found(fest) == {"shift_zone": ["Early"]}
    at("Sat 19:00")
    assert found(fest) == {}


@pytest.mark.sqlite_only
def test_locations_of_a_deleted_zone_lie_in_the_one_around_it(fest, site):
    tent = fest.zone("Tent", parent_zone_id=site["id"])
    location_id = location_in(fest, tent)
    fest.delete(f"zones/{tent['id']}")
    assert fest.get(f"locations/{location_id}")["zone_id"] == site["id"]
    fest.post("locations", 422, name="Nowhere", zone_id=tent["id"])


def test_only_those_who_are_due_and_admitted_can_lack_a_pass_or_a_code(fest, site):
    fest.gate(site)
    fest.person("Crew")
    guests = {"participant_type": "guest"}
    fest.person("Guest", **guests)
    fest.person("Sunday guest", days=[SUN], **guests)
    fest.give(fest.person("Useless pass", **guests), fest.item("Parking", "access"))
    fest.post(f"participants/{fest.person('Cancelled', **guests)['id']}/cancel")
    fest.post(f"participants/{fest.person('Erased', **guests)['id']}/erase", confirm=True)
    banned, paused = fest.person("Banned"), fest.person("Paused")
    assign(fest, work(fest, banned, "Sat 10:00", 2), paused)
    fest.post(f"participants/{banned['id']}/block", reason="Fight")
    fest.post(f"participants/{paused['id']}/block", reason="Fight", until=oslo("Sat 08:00").isoformat())
    for name, change in {"Lost": {"status": "lost"}, "Runs out": {"expires_at": oslo("Sat 12:00").isoformat()}}.items():
        fest.patch(f"credentials/{fest.person(name)['credentials'][0]['id']}", **change)
    assert found(fest) == {"no_pass": ["Guest", "Useless pass"], "no_code": ["Lost"], "blocked_on_shift": ["Banned"]}
    assert found(fest, SUN) == {"no_pass": ["Guest", "Sunday guest", "Useless pass"], "no_code": ["Lost", "Runs out"]}


@pytest.mark.sqlite_only
def test_requirement_locks_out_only_those_whose_pass_reaches_its_zone(fest, site, at):
    stage = fest.zone("Stage", parent_zone_id=site["id"], restricted=True)
    ada, _bo = fest.person("Ada"), fest.person("Bo")
    fest.give(ada, fest.pass_for(stage))
    fest.post("requirements", name="Safety", criteria=[{"criteria_type": "all_crew"}], zone_ids=[stage["id"]])
    door = fest.gate(stage)
    assert found(fest) == {"requirement_missing": ["Ada"]}
    at("Sat 12:00")
    assert fest.scan(door, ada)["reason"] == "requirement_missing"


@pytest.mark.sqlite_only
def test_gates_that_nobody_can_pass_say_why(fest, site):
    fest.person()
    vault, lounge, closed = fest.zone("Vault"), fest.zone("Lounge"), fest.zone("Pit", parent_zone_id=site["id"])
    fest.pass_for(lounge, "VIP")
    fest.patch(f"zones/{closed['id']}", capacity=0)
    for zone in (site, vault, lounge, closed):
        fest.gate(zone, f"{zone['name']} door")
    fest.gate(vault, "Exit", direction="out")
    sunday = fest.post("sub-events", name="Gala", days=[SUN])
    fest.post("checkpoints", name="Gala door", checkpoint_type="gate", zone_id=vault["id"], sub_event_id=sunday["id"])
    assert [(each["message"], each["stops_people"]) for each in fest.all("outlook", day=SAT)] == [
        ("Nobody can pass Pit door: the capacity of Pit is 0.", True),
        ("Nobody can pass Vault door: there is no pass that opens it.", True),
        ("Nobody can pass Lounge door: none of those who are due holds a pass for it (VIP).", False),
    ]
    assert len(fest.all("outlook", day=SUN)) == 4
    fest.patch("", settings={"scanning_enabled": False})
    assert ["scanning_off" in found(fest, day) for day in (FRI, SAT, SUN)] == [True, True, False]


def test_stock_runs_out_on_the_day_that_the_counter_then_refuses(fest, at):
    lunch, shirt = fest.item(per_day=True, total_inventory=5), fest.item("Shirt", "one_time", total_inventory=2)
    fest.rule(lunch)
    fest.rule(shirt)
    people = {"Ada": fest.person("Ada"), "Bo": fest.person("Bo"), "Cy": fest.person("Cy", days=[SUN])}
    canteen = fest.dispenser(lunch, shirt)
    fest.scan(canteen, people["Ada"])
    assert found(fest, FRI) == found(fest, SAT) == {}
    assert found(fest, SUN) == {"out_of_stock": ["Ada", "Bo", "Cy", "Bo", "Cy"]}
    assert "Due from now until the end of this day: 6. In stock: 4." in fest.all("outlook", day=SUN)[0]["message"]
    short = []
    for day, names in {"Fri": ["Bo"], "Sat": ["Ada", "Bo"], "Sun": people}.items():
        at(f"{day} 12:00")
        answers = (item for name in names for item in fest.scan(canteen, people[name])["items"])
        short += [(day, item["name"]) for item in answers if item["reason"] == "out_of_stock"]
    assert set(short) == {("Sun", "Lunch"), ("Sun", "Shirt")}


def test_gear_is_short_only_if_too_many_may_have_it_at_once(fest):
    radio = fest.item("Radio", "returnable", total_inventory=2)
    for name, start, end in (("Ada", "08:00", "14:00"), ("Bo", "12:00", "16:00"), ("Cy", "16:00", "22:00")):
        times = fest.schedule(name, valid_time_from=start, valid_time_to=end)
        fest.give(fest.person(name), radio, entitlement_schedule_id=times["id"])
    assert found(fest) == {}
    unit = fest.post(f"entitlement-items/{radio['id']}/units", number="R-1")
    fest.patch(f"entitlement-items/{radio['id']}/units/{unit['id']}", status="damaged")
    assert found(fest) == {"out_of_stock": ["Ada", "Bo"]}


@pytest.mark.sqlite_only
def test_working_with_no_meal_spares_short_shifts_only_where_meals_are_earned(fest):
    for name, length in {"Long": 8, "Middling": 5, "Short": 2}.items():
        work(fest, fest.person(name), "Sat 10:00", length)
    fest.rule(fest.item("Drink"))
    assert found(fest) == {}
    lunch = fest.item(per_day=True)
    assert found(fest) == {"no_meal": ["Long", "Middling", "Short"]}
    fest.rule(lunch, hours(6))
    assert found(fest) == {"no_meal": ["Middling"]}


def test_badges_are_missed_only_where_badges_are_used(fest, site, at):
    ada, _bo, cy, di = (fest.person(name) for name in ("Ada", "Bo", "Came", "Wristband"))
    assert found(fest) == {}
    fest.finish(fest.post("badges", participant_ids=[ada["id"]]))
    fest.scan(fest.gate(site), cy)
    fest.post("credentials", participant_id=di["id"], credential_type="wristband", identifier="W-1")
    assert found(fest) == {"badge_not_printed": ["Bo"]}
    at("Fri 13:00")
    fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    assert found(fest) == {"badge_not_printed": ["Ada", "Bo"]}


@pytest.mark.sqlite_only
@pytest.mark.parametrize("preset", ["small_event", "music_festival"])
def test_presets_raise_no_false_alarm(owner, at, preset):
    fest = owner.festival(preset=preset)
    assert found(fest) == {}
    volunteers = [each["id"] for each in fest.all("groups") if each["name"] == "Volunteers"]
    place = location_in(fest, fest.all("zones")[0])
    for kind in ("guest", "travel_party", "responder"):
        fest.person(kind, participant_type=kind, days=[SAT])
    work(fest, fest.person("Crew"), "Fri 22:00", 10, location_id=place)
    work(fest, fest.person("Volunteer", group_ids=volunteers, days=[SUN]), "Sat 10:00", 2, location_id=place)
    assert [found(fest, day) for day in (THU, FRI, SAT, SUN)] == [{}] * 4


@pytest.mark.sqlite_only
def test_real_scans_refuse_just_those_whom_it_named(fest, at):
    chance = Random(1)
    site = fest.zone("Site")
    back = fest.zone("Back", parent_zone_id=site["id"], restricted=True)
    zones = [site, back, fest.zone("Room", parent_zone_id=back["id"])]
    passes = [fest.pass_for(zone, f"{zone['name']} pass") for zone in zones]
    gates = [fest.gate(zone, zone["name"]) for zone in zones]
    fest.patch(f"checkpoints/{gates[2]['id']}", entitlement_item_ids=[passes[2]["id"]])
    teams = [
        fest.post("groups", kind="section", name=f"T{n}", days=chance.choice([None, [SAT], [SUN]])) for n in range(4)
    ]
    evening = fest.schedule(valid_time_from="14:00", valid_time_to="02:00")["id"]
    for team in teams[1:]:
        for item in chance.sample(passes, 2):
            schedule_id = chance.choice([None, None, evening, fest.schedule(valid_to=FRI)["id"]])
            fest.rule(item, team, entitlement_schedule_id=schedule_id)
    fest.rule(passes[0], teams[3])
    people = [fest.person(f"P{n}", group_ids=[teams[n % 4]["id"]]) for n in range(12)]
    places, plan = [location_in(fest, zone) for zone in zones], []
    for person in people[:9]:
        zone, start = len(plan) % 3, chance.choice(["Sat 09:00", "Sat 15:00"])
        assign(fest, add_shift(fest, start, 4, location_id=places[zone], section_id=teams[0]["id"]), person)
        plan.append((start, gates[zone], person))
    said = found(fest)
    due = {each["name"] for each in fest.all("participants") if SAT in each["days_on_site"]}
    refused, never_in = set(), set(due)
    for start in ("Sat 09:00", "Sat 15:00"):
        at(start)
        for person in people:
            granted = [gate for gate in gates if fest.scan(gate, person)["result"] == "granted"]
            never_in -= {person["name"]} if granted else set()
            refused |= {person["name"] for each in plan if each[::2] == (start, person) and each[1] not in granted}
    assert (set(said["shift_zone"]), set(said["no_pass"])) == (refused, never_in)
    assert 0 < len(refused) < len(plan)
    assert 0 < len(never_in) < len(due)


@pytest.mark.sqlite_only
def test_day_is_tomorrow_unless_given_and_never_outside_the_festival(fest, site):
    fest.person(participant_type="guest")
    assert [each["day"] for each in fest.all("outlook")] == [SAT]
    assert "outside the festival" in fest.get("outlook", 422, day="2027-07-19")["errors"]["day"][0]
    assert "day" in fest.get("outlook", 422, day="Saturday")["errors"]
    assert "outlook" in fest.get("participants", 422, outlook=f"{SAT}:nothing:")["errors"]


@pytest.mark.sqlite_only
def test_page_marks_the_days_with_trouble_and_offers_only_fixes_that_the_reader_may_make(app, fest, site, organiser):
    for name in ("<i>Ada", "Bo"):
        fest.person(name, participant_type="guest", days=[SAT])
    fest.person("Crew")
    page = organiser.get(f"{fest.pages}/outlook")
    assert "Thu 15 Jul Over Today All clear Sat 17 Jul 1 to fix Sun 18 Jul All clear" in page.words
    assert "2 people are due on site, and have no pass that lets them in. <i>Ada Bo Open the rules" in page.words
    url = html.unescape(re.search(r'href="([^"]*outlook=[^"]*)"', page.text)[1])
    people = organiser.get(url).words
    assert "1–2 of 2" in people
    assert "From the outlook for Sat 17 Jul: 2 people are due on site, and have no pass" in people
    assert "Open the rules" not in teammate(app, fest, "viewer").visitor.get(f"{fest.pages}/outlook").words
    fest.rule(fest.pass_for(site, "Guest pass"), "all_guests")
    emptied = organiser.get(url)
    assert "Nobody is left with this problem" in emptied.words
    assert f"/outlook?day={SAT}" in emptied.text


@pytest.mark.sqlite_only
def test_long_festival_is_shown_two_weeks_at_a_time_from_today(fest, organiser):
    fest.patch("", end_date=(CALENDAR.first_day + timedelta(days=99)).isoformat())
    words = organiser.get(f"{fest.pages}/outlook/days").words
    assert words.startswith("Earlier Today All clear")
    assert words.endswith("Thu 29 Jul All clear Later")
