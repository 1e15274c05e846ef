"""What a requirement locks, at the server and in a bundle."""

import pytest

from portal.offline import encoding
from tests.support import pdfs
from tests.support.clock import oslo
from tests.support.offline import bundle, row, statuses, sync, with_the_decision
from tests.support.requirements import complete, require
from tests.support.shifts import add_shift, assign

MISSING = "requirement_missing"


@pytest.fixture
def gate(fest, site):
    return fest.gate(site)


def needs_in(sent):
    return {each["id"]: each.get("needs") for each in sent["participants"]}


def test_gate_names_what_is_missing_until_all_is_met(fest, site, gate):
    ada, safety, licence = fest.person(), require(fest, site), require(fest, name="Forklift licence", kind="tick")
    refused = fest.scan(gate, ada)
    assert (refused["reason"], refused["message"]) == (MISSING, "Still needs: Safety briefing, Forklift licence")
    completion = complete(fest, safety, ada)
    assert (completion["version"], completion["completed_at"]) == (1, "2027-07-16T10:00:00Z")
    assert completion["recorded_by_id"]
    assert complete(fest, safety, ada) == completion
    assert fest.scan(gate, ada)["message"] == "Still needs: Forklift licence"
    complete(fest, licence, ada)
    assert fest.scan(gate, ada)["result"] == "granted"
    fest.delete(f"requirements/{safety['id']}/completions/{completion['id']}")
    assert fest.scan(gate, ada)["reason"] == MISSING
    assert fest.get(f"requirements/{safety['id']}/completions/{completion['id']}")["status"] == "withdrawn"


@pytest.mark.sqlite_only
def test_it_locks_its_zones_and_all_inside_them_whatever_gave_the_pass(fest, site, gate):
    stage = fest.zone("Stage", parent_zone_id=site["id"])
    pit = fest.zone("Pit", parent_zone_id=stage["id"], restricted=True)
    ada, photo, band = fest.person(), fest.pass_for(pit, "Photo"), fest.group("Band", "performance")
    fest.give(ada, photo)
    share = fest.post("allocations", group_id=band["id"], entitlement_item_id=photo["id"], quantity=1)
    bo = fest.person("Bo", group_ids=[band["id"]])
    fest.post(f"allocations/{share['id']}/distribute", participant_id=bo["id"])
    require(fest, stage)
    gates = [gate, fest.gate(None, "Anywhere"), fest.gate(stage, "Stage"), fest.gate(pit, "Pit")]
    for person in (ada, bo):
        assert [fest.scan(each, person)["reason"] for each in gates] == [None, None, MISSING, MISSING]
    require(fest, name="Every gate")
    assert {fest.scan(each, ada)["reason"] for each in gates} == {MISSING}


@pytest.mark.sqlite_only
def test_exits_and_meals_are_not_locked_and_a_scanner_tells(fest, site):
    ada, lunch, both = fest.person(), fest.item(), fest.gate(site, direction="both")
    fest.give(ada, lunch)
    fest.scan(both, ada)
    require(fest)
    assert [fest.scan(both, ada)["headline"] for _ in "12"] == ["OUT", "NO"]
    assert fest.scan(both, ada, action="access_out")["colour"] == "green"
    assert fest.scan(fest.dispenser(lunch), ada)["result"] == "granted"
    shown = fest.scan(fest.post("checkpoints", name="Look", checkpoint_type="scanner"), ada)
    assert (shown["colour"], shown["message"]) == ("blue", "Still needs: Safety briefing")


@pytest.mark.sqlite_only
def test_it_comes_after_the_pass_and_before_the_room_and_can_be_overridden(fest):
    full = fest.zone(capacity=0)
    gate, ada, bo = fest.gate(full), fest.person(), fest.person("Bo")
    fest.give(ada, fest.pass_for(full))
    require(fest)
    refusals = [fest.scan(gate, person) for person in (ada, bo)]
    assert [each["reason"] for each in refusals] == [MISSING, "not_entitled"]
    for refused in refusals:
        allowed = fest.post(f"scans/{refused['scan_id']}/override", reason="Escorted")
        assert allowed["message"] == "Allowed by a supervisor. Still needs: Safety briefing"
    assert fest.scan(gate, ada)["reason"] == MISSING


@pytest.mark.sqlite_only
def test_requirement_that_locks_nothing_yet_or_is_deleted_refuses_nobody(fest, gate):
    ada, safety = fest.person(), require(fest, locks_gates=False)
    assert fest.scan(gate, ada)["result"] == "granted"
    fest.patch(f"requirements/{safety['id']}", locks_gates=True)
    assert fest.scan(gate, ada)["reason"] == MISSING
    fest.delete(f"requirements/{safety['id']}")
    assert fest.scan(gate, ada)["result"] == "granted"


@pytest.mark.sqlite_only
def test_completion_lasts_until_its_last_festival_day_ends(fest, gate, at):
    ada, licence = fest.person(), require(fest, name="Licence", kind="document")
    complete(fest, licence, ada, valid_until="2027-07-16")
    at("Sat 05:59")
    assert fest.scan(gate, ada)["result"] == "granted"
    at("Sat 06:00")
    refused = fest.scan(gate, ada)
    assert (refused["reason"], refused["message"]) == (MISSING, "Has expired: Licence")
    complete(fest, licence, ada, valid_until="2999-12-31")
    assert fest.scan(gate, ada)["result"] == "granted"


def test_new_version_keeps_completions_unless_it_asks_again(fest, gate):
    ada, safety = fest.person(), require(fest)
    path = f"requirements/{safety['id']}"
    complete(fest, safety, ada)
    assert fest.patch(path, name="Site safety")["version"] == 1
    assert fest.patch(path, text="Wear a helmet.")["version"] == 2
    assert fest.scan(gate, ada)["result"] == "granted"
    fest.patch(path, ask_again=True)
    assert fest.scan(gate, ada)["reason"] == MISSING
    complete(fest, safety, ada)
    assert fest.scan(gate, ada)["result"] == "granted"
    assert [each["version"] for each in fest.all(f"{path}/completions")] == [1, 3]
    assert [each["text"] for each in fest.all(f"{path}/versions")] == ["Wear **boots**.", *["Wear a helmet."] * 2]


def test_gate_and_bundle_follow_every_fact_that_criteria_read(fest, gate):
    ada, bo, riggers, tag = fest.person(), fest.person("Bo"), fest.group("Riggers"), fest.group("Later an act", "tag")
    person, shift = f"participants/{ada['id']}", add_shift(fest, "Sat 10:00")
    fest.patch(person, group_ids=[tag["id"]])
    steps = [
        (
            {"criteria_type": "group", "criteria_model_id": riggers["id"]},
            lambda: fest.patch(person, group_ids=[tag["id"], riggers["id"]]),
        ),
        (
            {"criteria_type": "group", "criteria_model_id": riggers["id"], "negate": True},
            lambda: fest.patch(person, group_ids=[tag["id"]]),
        ),
        ({"criteria_type": "all_travel_party"}, lambda: fest.patch(f"groups/{tag['id']}", kind="performance")),
        (
            {"criteria_type": "field", "field_key": "Drives", "field_values": ["forklift"]},
            lambda: fest.patch(person, fields={"Drives": "Forklift"}),
        ),
        ({"criteria_type": "shift_hours", "min_shift_hours": 1}, lambda: assign(fest, shift, ada)),
    ]
    for criterion, change in steps:
        safety = require(fest, criteria=[criterion])
        complete(fest, safety, bo)
        before = bundle(fest, gate)
        assert (fest.scan(gate, ada)["reason"], needs_in(before)) == (None, {ada["id"]: None, bo["id"]: None})
        before = bundle(fest, gate, before)
        change()
        changed = bundle(fest, gate, before)
        assert (fest.scan(gate, ada)["reason"], changed["whole"]) == (MISSING, False)
        assert needs_in(changed)[ada["id"]] == {str(safety["id"]): None}
        complete(fest, safety, ada)
        assert needs_in(bundle(fest, gate, changed))[ada["id"]] is None
        fest.delete(f"requirements/{safety['id']}")


@pytest.mark.sqlite_only
def test_script_that_knows_no_requirements_finds_no_pass_for_whoever_lacks_or_will_lack_one(fest, gate):
    licence = require(fest, kind="document")
    _ada, bo, cy, di = (fest.person(name) for name in ("Ada", "Bo", "Cy", "Di"))
    for person, valid_until in ((bo, "2027-07-17"), (cy, "2027-07-18"), (di, None)):
        complete(fest, licence, person, valid_until=valid_until)
    sent = bundle(fest, gate)
    [item] = sent["post"]["items"]
    assert [str(item["id"]) in each["holdings"] for each in sent["participants"]] == [False, False, True, True]


def test_phone_decides_from_a_real_bundle_as_the_server_does(fest, gate, at, new_page):
    licence, people = require(fest, kind="document"), [fest.person(name) for name in ("Ada", "Bo", "Cy")]
    complete(fest, licence, people[1], valid_until="2027-07-16")
    complete(fest, licence, people[2])
    page, sent = with_the_decision(new_page()), bundle(fest, gate)
    decide = """async ([sent, identifier, now]) => {
      const bundle = new offline.Bundle();
      bundle.take(sent);
      return (await offline.decide(bundle, [], { identifier }, now)).answer.message;
    }"""
    for when in ("Fri 12:00", "Sat 12:00"):
        at(when)
        said = [page.evaluate(decide, [sent, each["code"], encoding.ms(oslo(when))]) for each in people]
        assert said == [fest.scan(gate, each)["message"] for each in people]
    assert said == ["Still needs: Safety briefing", "Has expired: Safety briefing", "In to Site"]


@pytest.mark.sqlite_only
def test_entry_that_a_phone_granted_without_it_stands_as_a_conflict(fest, gate):
    ada = fest.person()
    require(fest)
    results = sync(fest, gate, row(ada), row(ada, result="denied", reason=MISSING))
    assert (statuses(results), results[0]["reason"]) == (["conflict", "recorded"], MISSING)


@pytest.mark.sqlite_only
def test_completion_follows_a_merge_and_not_a_stand_in(fest, gate):
    ada, twin, safety = fest.person(), fest.person(), require(fest)
    complete(fest, safety, twin)
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    assert fest.scan(gate, ada)["result"] == "granted"
    stand_in = fest.post(f"participants/{ada['id']}/replace", name="Bo Tarn")
    assert fest.scan(gate, stand_in["credentials"][0]["identifier"])["reason"] == MISSING


@pytest.mark.sqlite_only
def test_what_a_requirement_names_must_be_the_festivals_and_cannot_be_deleted(fest, owner, site):
    other, riggers = owner.festival(name="Other"), fest.group("Riggers")
    assert "zone_ids" in require(fest, other.zone(), expect=422)["errors"]
    assert "criteria" in require(fest, criteria=[], expect=422)["errors"]
    safety = require(fest, site, criteria=[{"criteria_type": "group", "criteria_model_id": riggers["id"]}])
    assert "participant_id" in complete(fest, safety, other.person(), 422)["errors"]
    for path in (f"zones/{site['id']}", f"groups/{riggers['id']}"):
        assert "Safety briefing" in fest.delete(path, 409)["detail"]


@pytest.mark.sqlite_only
def test_requirement_follows_a_renamed_field(fest, gate):
    field = fest.post("participant-fields", label="Drives")
    ada = fest.person(fields={"Drives": "Forklift"})
    require(fest, criteria=[{"criteria_type": "field", "field_key": "Drives", "field_values": ["Forklift"]}])
    fest.patch(f"participant-fields/{field['id']}", label="Vehicle")
    assert fest.scan(gate, ada)["reason"] == MISSING


@pytest.mark.sqlite_only
def test_paper_list_names_what_someone_lacks(fest, gate):
    _ada, bo = fest.person(), fest.person("Bo Tarn")
    complete(fest, require(fest), bo)
    made = fest.finish(fest.post("paper-lists", checkpoint_id=gate["id"]))["result"]
    [text] = pdfs.texts(fest.get(made["download_url"]).content)
    assert ("Still needs: Safety briefing Bo Tarn" in text, text.count("Still needs")) == (True, 1)
