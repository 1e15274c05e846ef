"""A supervisor grants what was refused."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import delete, update
from sqlalchemy.exc import IntegrityError

from portal.core.db import work
from portal.core.db.database import db
from portal.scanning.models import Override
from tests.support.team import teammate


@pytest.fixture
def full(fest):
    """A zone for one with Bo inside, its gate, and Ada's refusal there."""
    zone = fest.zone(capacity=1)
    fest.rule(fest.pass_for(zone))
    gate, ada = fest.gate(zone, direction="both"), fest.person()
    fest.scan(gate, fest.person("Bo Tarn"))
    return zone, gate, ada, fest.scan(gate, ada)


def override(fest, refused, expect=None, **fields):
    return fest.post(f"scans/{refused['scan_id']}/override", expect, **{"reason": "The owner asks"} | fields)


def inside(fest, zone):
    return fest.get(f"zones/{zone['id']}/occupancy")["count"]


def supervisor(fest, name="Sue Pervisor"):
    person = fest.person(name)
    fest.request("PUT", f"participants/{person['id']}/supervisor")
    return person


def test_override_lets_one_more_into_a_full_zone_and_both_scans_stay(fest, full):
    zone, _gate, ada, refused = full
    assert (refused["reason"], refused["can_override"]) == ("zone_full", True)
    answer = override(fest, refused)
    assert (answer["result"], answer["colour"], answer["headline"]) == ("granted", "yellow", "IN")
    assert (answer["overrides_scan_id"], inside(fest, zone)) == (refused["scan_id"], 2)
    first, second = fest.all("scans", participant_id=ada["id"], sort="id")
    assert (first["result"], first["overridden_by_scan_id"]) == ("denied", second["id"])
    assert (second["overrides_scan_id"], second["override_reason"]) == (first["id"], "The owner asks")
    assert [each["id"] for each in fest.all("scans", override=True)] == [second["id"]]


def test_two_supervisors_at_once_override_once(fest, full):
    url = f"{fest.prefix}/scans/{full[3]['scan_id']}/override"
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: fest.client.post(url, json={"reason": "Yes"}), range(4)))
    assert sorted(each.status_code for each in answers) == [200, 409, 409, 409]
    assert {each.json().get("code") for each in answers} == {None, "cannot_override"}


@pytest.mark.sqlite_only
def test_override_sent_twice_with_its_nonce_gets_the_first_answer(fest, full):
    assert override(fest, full[3], nonce="again") == override(fest, full[3], nonce="again")


@pytest.mark.sqlite_only
def test_override_needs_a_reason(fest, full):
    assert list(override(fest, full[3], 422, reason=" ")["errors"]) == ["reason"]


def test_override_is_counted_and_exported_until_it_is_undone(fest, full, organiser, at):
    zone, _gate, _ada, refused = full
    answer = override(fest, refused)
    assert fest.get("dashboard")["overrides"] == 1
    assert "Overrides today: 1" in organiser.get(f"{fest.pages}/live").words
    *_, row = csv.DictReader(fest.get("exports/scans.csv").text.splitlines())
    assert (row["Supervisor"], row["Reason for the override"]) == (fest.owner.email, "The owner asks")
    fest.post(f"scans/{answer['scan_id']}/undo")
    at("Fri 12:01")
    assert (inside(fest, zone), fest.get("dashboard")["overrides"]) == (1, 0)
    assert override(fest, refused, 409)["code"] == "cannot_override"


@pytest.mark.sqlite_only
def test_unknown_or_dead_code_a_blocked_person_and_a_grant_cannot_be_overridden(fest, full):
    _zone, gate, ada, refused = full
    blocked, leaving = fest.person("Cy Vale", status="blocked"), fest.person("Di Holt")
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status="lost")
    scans = [*(fest.scan(gate, who) for who in ("nobody", ada, blocked)), fest.scan(gate, leaving, action="access_out")]
    assert not any(each["can_override"] for each in scans)
    # Ada's first refusal was for the zone, but her badge has been lost since.
    assert {override(fest, each, 409)["code"] for each in (*scans, refused)} == {"cannot_override"}
    assert fest.all("scans", override=True) == []


@pytest.mark.sqlite_only
def test_override_at_a_counter_gives_only_what_it_was_refused_for(fest):
    lunch, dinner, ada = fest.item(per_day=True), fest.item("Dinner"), fest.person()
    fest.give(ada, lunch)
    counter = fest.dispenser(dinner, lunch)
    fest.scan(counter, ada)
    assert override(fest, fest.scan(counter, ada, quantity=2))["headline"] == "2 × Lunch"
    assert override(fest, fest.scan(counter, ada), items=[dinner["id"]])["headline"] == "Dinner"
    assert {meal["name"]: meal["served"] for meal in fest.get("dashboard")["meals"]} == {"Lunch": 3, "Dinner": 1}


@pytest.mark.sqlite_only
def test_override_of_a_return_of_nothing_makes_no_stock(fest):
    radio, ada = fest.item("Radio", "returnable", total_inventory=1), fest.person()
    answer = override(fest, fest.scan(fest.dispenser(radio), ada, action="return"))
    assert (answer["items"][0]["message"], fest.get("dashboard")["gear"][0]["out"]) == ("No loan was ended", 0)


@pytest.mark.sqlite_only
def test_scanning_staff_need_a_supervisors_good_badge(app, fest, full):
    _zone, gate, ada, refused = full
    staff, sue, gone = teammate(app, fest, "scanner").fest, supervisor(fest), supervisor(fest, "Gus Gone")
    fest.patch(f"credentials/{gone['credentials'][0]['id']}", status="lost")
    assert override(staff, refused, 403)["code"] == "forbidden"
    for code in (ada["code"], gone["code"], "nobody"):
        assert override(staff, refused, 403, supervisor=code)["code"] == "not_a_supervisor"
    assert "their own" in override(staff, staff.scan(gate, sue), 403, supervisor=sue["code"])["detail"]
    granted = override(staff, refused, supervisor=sue["code"])
    assert fest.get(f"scans/{granted['scan_id']}")["supervisor_id"] == sue["id"]


@pytest.mark.sqlite_only
def test_supervisors_are_marked_on_their_page_and_reach_the_bundle(fest, full, organiser):
    _zone, gate, ada, _refused = full
    page = f"{fest.pages}/supervisors"
    assert "Make supervisor" in organiser.get(f"{page}?q=quill").words
    organiser.post(f"{page}/people/{ada['id']}")
    people = fest.get(f"checkpoints/{gate['id']}/offline-bundle")["participants"]
    assert [each["id"] for each in people if each.get("supervisor")] == [ada["id"]]
    assert [each["name"] for each in fest.all("supervisors")] == ["Ada Quill"]
    fest.delete(f"participants/{ada['id']}/supervisor")
    assert "No supervisors yet" in organiser.get(page).words


@pytest.mark.sqlite_only
def test_refusal_is_overridden_from_the_scan_log(fest, full, organiser):
    page = f"{fest.pages}/scans/{full[3]['scan_id']}"
    assert "Override this refusal" in organiser.get(page).words
    organiser.post(page, reason="Their sister is inside")
    words = organiser.get(page).words
    assert "Their sister is inside" in words
    assert "Override this refusal" not in words
    assert inside(fest, full[0]) == 2


def test_override_cannot_be_changed_but_for_an_erasure(app, fest, full):
    scan_id = override(fest, full[3])["scan_id"]
    for change in (update(Override).values(reason="Other"), update(Override).values(user_id=None), delete(Override)):
        with app.app_context(), pytest.raises(IntegrityError, match="append-only"), work.unit_of_work():
            db.session.execute(change.filter_by(scan_id=scan_id))
    fest.post(f"participants/{full[2]['id']}/erase", confirm=True)
    assert fest.get(f"scans/{scan_id}")["override_reason"] is None


@pytest.mark.sqlite_only
def test_refusal_of_someone_merged_since_lets_the_survivor_in(fest, full):
    survivor = fest.person("Ada Quil")
    fest.post(f"participants/{survivor['id']}/merge", duplicate_id=full[2]["id"])
    answer = override(fest, full[3])
    assert answer["participant"]["id"] == survivor["id"]
    assert len(fest.all("scans", participant_id=survivor["id"])) == 2
