import pytest


@pytest.fixture
def backstage(fest):
    zone = fest.zone("Backstage")
    fest.rule(fest.pass_for(zone), "all_crew")
    return zone


def count(fest, zone):
    return fest.get(f"zones/{zone['id']}/occupancy")["count"]


def test_gate_is_green_for_crew_and_red_for_a_guest(fest, backstage):
    gate, crew = fest.gate(backstage), fest.person(affiliation="Stage", role="Runner", email="ada@example.org")
    answer = fest.scan(gate, crew)
    assert (answer["result"], answer["colour"], answer["scan_type"]) == ("granted", "green", "access_in")
    assert answer["participant"] == {
        key: crew[key] for key in ("id", "uuid", "name", "affiliation", "role", "photo_url")
    } | {"crowd_type": None, "fields": {}}
    refused = fest.scan(gate, fest.person("Cy Tarn", participant_type="guest"))
    assert (refused["result"], refused["colour"], refused["reason"]) == ("denied", "red", "not_entitled")


def test_pass_opens_inner_zones_and_never_the_parent(fest):
    site = fest.zone("Site")
    backstage = fest.zone("Backstage", parent_zone_id=site["id"])
    green_room = fest.zone("Green room", parent_zone_id=backstage["id"])
    fest.rule(fest.pass_for(backstage))
    ada = fest.person()
    assert [fest.scan(fest.gate(zone), ada)["result"] for zone in (site, backstage, green_room)] == [
        "denied",
        "granted",
        "granted",
    ]


def test_gate_that_lists_passes_counts_only_those(fest, backstage):
    gate = fest.gate(backstage)
    fest.patch(f"checkpoints/{gate['id']}", entitlement_item_ids=[fest.pass_for(backstage, "AAA")["id"]])
    assert fest.scan(gate, fest.person())["reason"] == "not_entitled"


def test_minor_is_refused_at_eleven_at_night(fest, at):
    zone, minors = fest.zone(), fest.group("Minor", "tag")
    crew_pass, daytime = fest.pass_for(zone), fest.schedule(valid_time_from="08:00", valid_time_to="22:00")
    fest.rule(crew_pass, "all_crew")
    fest.rule(crew_pass, minors, priority=10, stacking_behavior="replace", entitlement_schedule_id=daytime["id"])
    at("Fri 23:00")
    answer = fest.scan(fest.gate(zone), fest.person(group_ids=[minors["id"]]))
    assert (answer["reason"], answer["message"]) == ("outside_hours", "Closed at 22:00")
    assert fest.scan(fest.gate(zone), fest.person("Bo Tarn"))["result"] == "granted"


def test_day_pass_says_when_it_opens(fest):
    zone, ada = fest.zone(), fest.person()
    fest.give(ada, fest.pass_for(zone), valid_from="2027-07-17", valid_to="2027-07-17")
    answer = fest.scan(fest.gate(zone), ada)
    assert (answer["reason"], answer["message"]) == ("outside_dates", "Opens at Sat 17 Jul 06:00")


def test_two_way_gate_lets_out_someone_who_is_inside(fest, backstage):
    gate, ada = fest.gate(backstage, direction="both"), fest.person()
    assert [(fest.scan(gate, ada)["scan_type"], count(fest, backstage)) for _ in range(2)] == [
        ("access_in", 1),
        ("access_out", 0),
    ]


@pytest.mark.parametrize(
    ("reentry", "while_inside", "after_leaving"),
    [("free", None, None), ("after_exit", "already_inside", None), ("once", "already_used", "already_used")],
)
def test_reentry_counts_across_the_zones_gates(fest, backstage, reentry, while_inside, after_leaving):
    east, west, ada = fest.gate(backstage, reentry=reentry), fest.gate(backstage, reentry=reentry), fest.person()
    fest.scan(east, ada)
    assert fest.scan(west, ada)["reason"] == while_inside
    fest.scan(west, ada, action="access_out")
    assert fest.scan(west, ada)["reason"] == after_leaving


def test_entry_must_fit_every_zone_that_it_adds_to(fest, backstage):
    fest.patch(f"zones/{backstage['id']}", capacity=1)
    inner, ada = fest.gate(fest.zone("Green room", parent_zone_id=backstage["id"])), fest.person()
    assert fest.scan(fest.gate(backstage), ada)["colour"] == "yellow"
    assert fest.scan(inner, fest.person("Bo Tarn"))["message"] == "Backstage is full: 1 of 1"
    assert fest.scan(inner, ada)["result"] == "granted"
    assert count(fest, backstage) == 1


@pytest.mark.parametrize(("overnight", "next_morning"), [(False, 0), (True, 1)])
def test_zone_empties_when_the_day_ends_unless_overnight(fest, backstage, at, overnight, next_morning):
    fest.patch(f"zones/{backstage['id']}", overnight=overnight)
    fest.scan(fest.gate(backstage), fest.person())
    at("Sat 05:59")
    assert count(fest, backstage) == 1
    at("Sat 06:00")
    assert count(fest, backstage) == next_morning


def test_blocked_person_is_refused_but_let_out_in_yellow(fest, backstage):
    gate, ada = fest.gate(backstage, direction="both"), fest.person()
    fest.scan(gate, ada)
    fest.patch(f"participants/{ada['id']}", status="blocked")
    assert [(answer["colour"], answer["reason"]) for answer in (fest.scan(gate, ada), fest.scan(gate, ada))] == [
        ("yellow", None),
        ("red", "participant_blocked"),
    ]


def test_deleted_person_is_refused_and_no_longer_counted(fest, backstage):
    gate, ada = fest.gate(backstage), fest.person()
    fest.scan(gate, ada)
    fest.delete(f"participants/{ada['id']}")
    assert fest.scan(gate, ada)["reason"] == "credential_revoked"
    assert count(fest, backstage) == 0
