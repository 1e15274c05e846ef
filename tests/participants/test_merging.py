"""Merging two people."""

import pytest

from portal.core import clock
from tests.support import offline
from tests.support.allocations import Band, pass_link_in
from tests.support.badges import image, send
from tests.support.html_forms import form_on
from tests.support.pages import Visitor
from tests.support.people import act, audit_log, exported, merge, page_of, pass_url, reread, working_codes
from tests.support.personal import counts
from tests.support.registration import add_form, decide, respond, responses, statuses
from tests.support.shifts import add_shift, assign

sqlite_only = pytest.mark.sqlite_only


@pytest.fixture
def ada(fest):
    return fest.person("Ada Quill", email="ada@example.org")


@pytest.fixture
def twin(fest, ada):
    return fest.person("Ada Quil", phone="+47 400 00 001")


def test_survivor_has_the_groups_gifts_codes_and_scans_of_both(fest, site, ada, twin, organiser):
    bar, shirt, gate = fest.group(), fest.item("Shirt", "one_time"), fest.gate(site)
    fest.patch(f"participants/{twin['id']}", group_ids=[bar["id"]])
    fest.give(twin, shirt)
    fest.scan(gate, twin)
    survivor = merge(fest, ada, twin)
    assert (survivor["id"], survivor["group_ids"], len(fest.held(ada))) == (ada["id"], [bar["id"]], 2)
    assert [fest.scan(gate, each)["participant"]["id"] for each in (ada, twin)] == [ada["id"]] * 2
    assert len(fest.all("scans", participant_id=ada["id"])) == 3
    assert [each["id"] for each in fest.all("participants")] == [ada["id"]]
    assert organiser.get(page_of(fest, twin)).url.path == page_of(fest, ada)


def test_what_each_used_stays_used_and_counts_once(fest, ada, twin):
    lunch = fest.item(per_day=True, total_inventory=10)
    fest.rule(lunch, quantity=3)
    counter = fest.dispenser(lunch)
    eaten = [fest.scan(counter, each) for each in (ada, twin, twin)]
    fest.post(f"scans/{eaten[2]['scan_id']}/undo", reason="A slip")
    merge(fest, ada, twin)
    assert fest.scan(counter, twin)["items"][0]["remaining"] == 0
    assert fest.scan(counter, ada)["reason"] == "limit_reached"
    fest.post(f"scans/{eaten[1]['scan_id']}/undo", reason="Another slip")
    assert fest.scan(counter, ada, action="verify")["items"][0]["remaining"] == 1
    assert ",10,2," in exported(fest, "items")  # The stock, and what is given of it.


@sqlite_only
def test_use_follows_through_a_second_merge(fest, ada, twin):
    shirt, third = fest.item("Shirt", "one_time"), fest.person("A. Quill")
    fest.rule(shirt)
    stall = fest.dispenser(shirt)
    fest.scan(stall, third)
    merge(fest, twin, third)
    merge(fest, ada, twin)
    assert fest.scan(stall, ada)["reason"] == "already_collected"
    assert len(fest.all("scans", participant_id=ada["id"])) == 2


@sqlite_only
def test_reports_count_the_same_as_if_it_had_always_been_one_person(owner, at):
    def festival(with_a_duplicate):
        at("Fri 12:00")
        fest = owner.festival()
        site, lunch, radio, ada = fest.zone(), fest.item(per_day=True), fest.item("Radio", "returnable"), fest.person()
        other = fest.person() if with_a_duplicate else ada
        for item in (fest.pass_for(site), lunch, radio):
            fest.rule(item, quantity=2)
        fest.scan(fest.gate(site), other)
        fest.scan(fest.dispenser(lunch), other)
        fest.scan(fest.dispenser(radio, name="Store"), other, action="dispense")
        at("Fri 15:00")
        if with_a_duplicate:
            merge(fest, ada, other)
        at("Fri 16:00")
        return {name: figures for name, figures in counts(fest, clock.now()).items() if name != "dashboard"}

    merged, single = festival(True), festival(False)
    for name, figures in single.items():
        assert merged[name] == figures, name


def test_gear_that_the_duplicate_has_out_is_returned_by_the_survivor(fest, ada, twin):
    radio = fest.item("Radio", "returnable")
    fest.rule(radio)
    store = fest.dispenser(radio)
    fest.scan(store, twin, action="dispense", notes="R-21")
    merge(fest, ada, twin)
    assert [(each["participant_id"], each["notes"]) for each in fest.all("loans")] == [(ada["id"], "R-21")]
    assert fest.scan(store, ada, action="return")["result"] == "granted"
    assert fest.all("loans") == []


def test_they_are_where_either_was_scanned_last_and_count_once(fest, site, ada, twin, at):
    gate = fest.gate(site, reentry="once")
    third = fest.person("A. Quill")
    fest.scan(gate, third)
    at("Fri 13:00")
    fest.scan(gate, twin)
    merge(fest, twin, third)
    merge(fest, ada, twin)
    assert fest.get(f"zones/{site['id']}/occupancy")["count"] == 1
    fest.scan(fest.gate(site, "Exit", direction="out"), ada)
    assert fest.get(f"zones/{site['id']}/occupancy")["count"] == 0
    assert fest.scan(gate, ada)["reason"] == "already_used"


@sqlite_only
def test_pass_that_was_revoked_by_hand_does_not_come_back(fest, site, ada, twin):
    fest.delete(f"entitlements/{fest.held(twin)[0]['id']}")
    merge(fest, ada, twin)
    assert fest.scan(fest.gate(site), ada)["reason"] == "entitlement_revoked"


def test_shift_that_both_are_on_takes_one_place_and_keeps_the_attendance(fest, ada, twin):
    shared, own = add_shift(fest, slots_total=2), add_shift(fest, "Sat 10:00")
    for shift, person in ((shared, ada), (shared, twin), (own, twin)):
        assign(fest, shift, person)
    fest.post(f"shifts/{shared['id']}/attendance/{twin['id']}/check-in")
    merge(fest, ada, twin)
    assert [statuses(fest, each) for each in (shared, own)] == [{ada["id"]: "approved"}] * 2
    [attendance] = fest.all("attendance")
    assert (attendance["participant_id"], bool(attendance["checked_in_at"])) == (ada["id"], True)
    assign(fest, shared, fest.person("Bo"))


def test_same_pass_from_one_allocation_uses_one_and_meals_add_up(fest, ada, twin):
    band = Band(fest)
    for person in (ada, twin):
        band.distribute(band.passes, person)
        band.distribute(band.dinners, person)
    fest.scan(fest.gate(band.zone), twin)
    fest.scan(counter := fest.dispenser(band.dinner_item), twin)
    merge(fest, ada, twin)
    assert (band.left(band.passes), band.left(band.dinners), len(fest.held(ada))) == (9, 6, 2)
    assert [fest.scan(counter, ada)["result"] for _ in range(2)] == ["granted", "denied"]


@sqlite_only
def test_applications_follow_and_a_second_on_one_form_frees_its_place(fest):
    stewards, press = add_form(fest, auto_accept=True), add_form(fest, auto_accept=True, name="Press")
    ada, twin = ({"id": respond(fest, stewards, name)["participant_id"]} for name in ("Ada", "Adah"))
    third = respond(fest, press, "Adda")
    merge(fest, ada, twin)
    merge(fest, ada, {"id": third["participant_id"]})
    assert sorted(each["status"] for each in responses(fest, stewards)) == ["accepted", "withdrawn"]
    assert responses(fest, press)[0]["participant_id"] == ada["id"]
    decide(fest, press, third, "rejected")
    assert reread(fest, ada)["name"] == "Ada"


@pytest.mark.parametrize("survivor_is_typed_in", [False, True])
def test_code_and_pass_link_that_a_link_made_end(app, fest, ada, survivor_is_typed_in):
    band = Band(fest)
    manager = band.manager()
    manager.add("Adah Quill stranger@example.org", band.passes)
    typed, gate = fest.named("Adah Quill"), fest.gate(band.zone)
    fest.post("credentials", participant_id=typed["id"], credential_type="wristband", identifier="W-1")
    copied = pass_link_in(manager.get(f"/people/{typed['id']}").text)
    survivor = merge(fest, *((typed, ada) if survivor_is_typed_in else (ada, typed)))
    assert [fest.scan(gate, each)["result"] for each in (typed, ada, "W-1")] == ["denied", "granted", "granted"]
    Visitor(app).get(copied, 404)
    assert pass_link_in(manager.get(f"/people/{survivor['id']}").text) is None


@sqlite_only
def test_new_code_is_issued_when_links_made_both(fest):
    band = Band(fest)
    band.manager().add("Ada\nAdah", band.passes)
    one, other = fest.named("Ada"), fest.named("Adah")
    [code] = working_codes(merge(fest, one, other))
    assert code not in (one["code"], other["code"])
    assert fest.scan(fest.gate(band.zone), code)["result"] == "granted"
    assert code in working_codes(merge(fest, one, fest.person("A. Quill")))


@sqlite_only
def test_what_a_stranger_typed_is_not_taken_unasked(fest):
    ada = fest.person()
    Band(fest).manager().add("Adah Quill stranger@example.org")
    assert merge(fest, ada, fest.named("Adah Quill"))["email"] is None


@sqlite_only
def test_duplicates_pass_link_goes_on_working_if_the_survivor_has_none(app, fest, ada, twin):
    url = pass_url(fest, twin)
    merge(fest, ada, twin)
    assert "Ada Quill" in Visitor(app).get(url).words


def test_survivor_gets_what_they_lack_and_is_found_by_it(fest, ada, twin):
    fest.patch(f"participants/{ada['id']}", role="Cook", notes="Early", fields={"Diet": "Vegan"})
    details = {"role": "Chef", "external_id": "T7", "date_of_birth": "1961-02-03", "notes": "Late"}
    fest.patch(f"participants/{twin['id']}", fields={"Diet": "Any", "Size": "M"}, **details)
    send(fest, f"participants/{twin['id']}/photo", image())
    survivor = merge(fest, ada, twin)
    assert [survivor[name] for name in ("name", *details)] == ["Ada Quill", "Cook", "T7", "1961-02-03", "Early\n\nLate"]
    assert survivor["fields"] == {"Diet": "Vegan", "Size": "M"}
    assert fest.get(survivor["photo_url"]).content
    assert [each["id"] for each in fest.all("participants", q="40000001")] == [ada["id"]]


@sqlite_only
def test_old_list_finds_the_survivor_under_either_entry(fest):
    lists = "Name,Email\nAda Quill,ada@example.org\n", "Name,Email\nAda Tarn,tarn@example.org\n"
    for each in lists:
        fest.import_list(each)
    merge(fest, fest.named("Ada Quill"), fest.named("Ada Tarn"), take=["email"])
    assert [fest.import_list(each)["created"] for each in lists] == [0, 0]
    assert [each["name"] for each in fest.all("participants")] == ["Ada Quill"]


@sqlite_only
def test_survivor_is_blocked_if_either_was_and_cancelled_only_if_both_were(fest, site, ada, twin):
    act(fest, twin, "block", instruction="Call security")
    act(fest, ada, "cancel", reason="Refunded")
    survivor, gate = merge(fest, ada, twin), fest.gate(site)
    assert (survivor["cancelled"], survivor["block"]["instruction"]) == (False, "Call security")
    fest.delete(f"participants/{ada['id']}/block")
    assert [fest.scan(gate, each)["result"] for each in (ada, twin)] == ["denied", "granted"]
    assert fest.person("Ada Quil", phone=twin["phone"])["status"] == "active"


@sqlite_only
def test_two_cancelled_people_are_reinstated_with_both_codes(fest, ada, twin):
    for each in (ada, twin):
        act(fest, each, "cancel")
    survivor = merge(fest, ada, twin)
    assert (survivor["cancelled"], working_codes(survivor)) == (True, [])
    assert working_codes(act(fest, ada, "reinstate")) == [ada["code"], twin["code"]]


def test_offline_bundle_follows(fest, ada, twin):
    lunch = fest.item(per_day=True)
    fest.rule(lunch)
    counter = fest.dispenser(lunch)
    fest.scan(counter, twin)
    before = offline.bundle(fest, counter)
    merge(fest, ada, twin)
    [survivor] = offline.bundle(fest, counter, before)["participants"]
    [eater] = [each for each in before["participants"] if each["id"] == twin["id"]]
    assert (survivor["id"], len(survivor["credentials"])) == (ada["id"], 2)
    assert survivor["holdings"] == eater["holdings"]


def test_scan_that_waited_on_a_phone_is_booked_to_the_survivor(fest, ada, twin):
    shirt = fest.item("Shirt", "one_time")
    fest.rule(shirt)
    stall = fest.dispenser(shirt)
    merge(fest, ada, twin)
    offline.sync(fest, stall, offline.row(twin))
    assert fest.scan(stall, ada)["reason"] == "already_collected"


@sqlite_only
def test_audit_log_shows_a_merge_and_no_deletion(fest, ada, twin, organiser):
    merge(fest, ada, twin)
    actions = [each["action"] for each in fest.get("audit-log", kind="participants", participant_id=ada["id"])["data"]]
    assert sorted(actions) == ["added", "added", "changed", "merged"]
    assert "Duplicate: Ada Quil" in audit_log(fest)
    assert fest.all("deleted-participants") == []


@sqlite_only
def test_bad_merge_names_its_cause_and_changes_nothing(fest, ada, twin):
    assert "duplicate_id" in merge(fest, ada, ada, 422)["errors"]
    assert "shoe" in merge(fest, ada, twin, 422, take=["shoe"])["errors"]["take"][0]
    erased = fest.person("Cy")
    act(fest, erased, "erase", confirm=True)
    assert merge(fest, ada, erased, 409)["code"] == "participant_erased"
    assert len(fest.all("participants")) == 3
    merge(fest, ada, twin)
    merge(fest, ada, twin, 422)
    merge(fest, twin, ada, 404)


@sqlite_only
def test_two_ticked_people_are_merged_with_a_choice_for_each_detail(fest, ada, twin, organiser):
    fest.patch(f"participants/{twin['id']}", email="quil@example.org", role="Chef")
    selected = f"{fest.pages}/people/selected/merge"
    assert "Tick exactly two" in organiser.post(selected, ids=[ada["id"]]).words
    page = organiser.post(selected, ids=[twin["id"], ada["id"]])
    assert "Email ada@example.org quil@example.org" in page.words
    form_on(page).send(organiser, side_2="duplicate", side_3="survivor")
    assert [reread(fest, ada)[name] for name in ("name", "email", "phone", "role")] == [
        *("Ada Quill", "quil@example.org", None, "Chef")
    ]
    assert "merged already" in organiser.get(page.url).words


@sqlite_only
def test_merge_page_that_is_out_of_date_merges_nothing(fest, ada, twin, organiser):
    form = form_on(organiser.get(f"{page_of(fest, ada)}/merge/{twin['id']}"))
    fest.patch(f"participants/{twin['id']}", name="Someone Else")
    assert "changed meanwhile" in form.send(organiser, expect=409).words
    assert len(fest.all("participants")) == 2
