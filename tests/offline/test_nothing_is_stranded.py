"""Scans that waited on a phone are booked, whatever was deleted, merged or given away meanwhile."""

import json
from datetime import timedelta

import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.entitlements.models import Transaction
from portal.offline import late_scans
from portal.scanning.models import Override
from tests.support.clock import oslo
from tests.support.offline import row, statuses, sync
from tests.support.pages import Visitor, checked

SCRIPT = {"HX-Request": "true"}
DAY_MS = 24 * 3600 * 1000


@pytest.fixture
def lunch(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch)
    return lunch


@pytest.fixture
def catering(fest, lunch):
    return fest.dispenser(lunch)


def handed_out(fest):
    """Who got what."""
    with fest.app.app_context():
        rows = select(Transaction.participant_id, Transaction.entitlement_item_id)
        return [tuple(each) for each in db.session.execute(rows.filter_by(festival_id=fest.id, modifier=1))]


def outcomes(results):
    return [(each["status"], each["reason"]) for each in results]


def inside(fest, zone):
    return fest.get(f"zones/{zone['id']}/occupancy")["count"]


def paired_phone(fest, *checkpoints):
    device, phone = (
        fest.post("devices", name="A", checkpoint_ids=[each["id"] for each in checkpoints]),
        Visitor(fest.app),
    )
    phone.post("/pair", code=device["pairing_code"])
    return phone, device


def send_from(phone, page, *rows, expect=200):
    response = checked(phone.client.post(f"{page}/sync", json={"scans": rows}, headers=SCRIPT), expect)
    return json.loads(response.text)["results"] if expect == 200 else None


def test_scan_of_a_deleted_checkpoint_is_booked_and_flagged(fest, lunch, catering, organiser):
    ada, bo, other = fest.person(), fest.person("Bo Tarn"), fest.dispenser(lunch, name="Tent")
    fest.scan(other, bo)
    fest.delete(f"checkpoints/{catering['id']}")
    rows = row(ada), row(bo), row("a stranger", result="denied")
    assert outcomes(sync(fest, catering, *rows)) == [
        ("conflict", "checkpoint_deleted"),
        ("conflict", "limit_reached"),
        ("recorded", None),
    ]
    assert statuses(sync(fest, catering, *rows)) == ["duplicate"] * 3
    assert fest.scan(other, ada)["reason"] == "limit_reached"
    assert "The checkpoint has been deleted" in organiser.get(f"{fest.pages}/conflicts").words
    fest.post(f"checkpoints/{catering['id']}/scan", 404, identifier=ada["code"])
    fest.get(f"checkpoints/{catering['id']}/offline-bundle", 404)
    fest.owner.festival().post(f"checkpoints/{catering['id']}/sync", 404, scans=[])


@pytest.mark.sqlite_only
def test_paired_phone_link_and_saved_file_still_hand_in_for_a_deleted_checkpoint(fest, lunch, catering, organiser):
    people = [fest.person(name) for name in ("Ada", "Bo", "Cy")]
    phone, device = paired_phone(fest, catering)
    link = fest.patch(f"checkpoints/{catering['id']}", is_public=True)["public_url"]
    fest.delete(f"checkpoints/{catering['id']}")
    fest.patch(f"devices/{device['id']}", checkpoint_ids=[catering["id"], fest.gate(None)["id"]])
    for page, person in zip((f"/device/{catering['id']}", link), people, strict=False):
        # The page of the release before sends its scans only after a 200 here, and drops its bundle after a 404.
        assert json.loads(phone.get(f"{page}/status", waiting=1).text)["scanning_enabled"] is False
        assert statuses(send_from(phone, page, row(person))) == ["conflict"]
        assert "has been deleted" in phone.get(f"{page}/status", 404, waiting=0).text
        assert phone.client.get(f"{page}/bundle", headers=SCRIPT).status_code in (403, 404)
    saved = json.dumps({"checkpoint_id": catering["id"], "scans": [row(people[2])]})
    organiser.post(f"{fest.pages}/conflicts/hand-in", files={"file": ("scans.json", saved)})
    assert handed_out(fest) == [(person["id"], lunch["id"]) for person in people]


@pytest.mark.sqlite_only
def test_phone_that_was_moved_hands_in_for_its_former_checkpoint_and_for_no_other(fest, catering):
    gate, never_its = fest.gate(None), fest.gate(None, "Main gate")
    phone, device = paired_phone(fest, catering)
    fest.patch(f"devices/{device['id']}", checkpoint_ids=[gate["id"]])
    assert statuses(send_from(phone, f"/device/{catering['id']}", row(fest.person()))) == ["recorded"]
    assert phone.client.post(f"/device/{catering['id']}", data={"identifier": "x"}, headers=SCRIPT).status_code == 403
    fest.delete(f"checkpoints/{never_its['id']}")
    send_from(phone, f"/device/{never_its['id']}", row("x"), expect=403)


def test_scan_of_a_deleted_item_is_booked_with_all_else_that_it_gave(fest, lunch, organiser):
    ada, bo, bag = fest.person(), fest.person("Bo Tarn"), fest.item("Bag", "one_time")
    gift, counter = fest.give(ada, bag), fest.dispenser(lunch, bag)
    fest.patch(f"checkpoints/{counter['id']}", entitlement_item_ids=[lunch["id"]])
    fest.delete(f"entitlements/{gift['id']}")
    fest.delete(f"entitlement-items/{bag['id']}")
    rows = [
        row(ada, given=[lunch["id"], bag["id"]]),
        row(bo, action="dispense", items=[bag["id"]], given=[bag["id"]]),
        row(bo, result="denied", action="dispense", items=[bag["id"]], reason="already_collected"),
    ]
    results = sync(fest, counter, *rows)
    assert statuses(results) == ["conflict", "conflict", "recorded"]
    assert {each["reason"] for each in results[:2]} == {"item_deleted"}
    assert sorted(handed_out(fest)) == [(ada["id"], lunch["id"]), (ada["id"], bag["id"]), (bo["id"], bag["id"])]
    for page in ("conflicts", f"scans/{results[1]['scan_id']}", f"people/{bo['id']}"):
        organiser.get(f"{fest.pages}/{page}")


def test_entry_to_a_deleted_zone_counts_in_the_zone_around_it(fest, site):
    ada, bo, tent = fest.person(), fest.person("Bo Tarn"), fest.zone("Tent", parent_zone_id=site["id"])
    gate = fest.gate(tent, direction="both")
    fest.delete(f"checkpoints/{gate['id']}")
    fest.delete(f"zones/{tent['id']}")
    rows = row(ada, action="access_in"), row(bo, action="access_in"), row(bo, "Fri 11:30", action="access_out")
    assert (statuses(sync(fest, gate, *rows)), inside(fest, site)) == (["conflict"] * 3, 2)


def test_scan_is_booked_as_what_the_checkpoint_was_then(fest, site, lunch, catering):
    ada, elsewhere, gate = fest.person(), fest.zone("Camping"), fest.gate(site)
    fest.patch(f"checkpoints/{gate['id']}", zone_id=elsewhere["id"])
    fest.patch(f"checkpoints/{catering['id']}", checkpoint_type="scanner", entitlement_item_ids=[])
    results = sync(fest, gate, row(ada, action="access_in", checkpoint_type="gate", zone_id=site["id"]))
    results += sync(fest, catering, row(ada, action="dispense", given=[lunch["id"]], checkpoint_type="dispenser"))
    assert outcomes(results) == [("conflict", "checkpoint_changed")] * 2
    assert (inside(fest, site), inside(fest, elsewhere), handed_out(fest)) == (1, 0, [(ada["id"], lunch["id"])])
    foreign = fest.owner.festival().zone()
    assert statuses(sync(fest, gate, row(ada, zone_id=foreign["id"]))) == ["rejected"]


def test_scan_of_someone_deleted_or_erased_is_booked_to_them_and_counts_them_in_no_zone(fest, site, lunch, catering):
    ada, bo, cy, di = (fest.person(name) for name in ("Ada", "Bo", "Cy", "Di"))
    for person in (ada, bo):
        fest.delete(f"participants/{person['id']}")
    fest.post(f"participants/{cy['id']}/erase", confirm=True)
    rows = [
        row(ada),
        row("", person=bo["uuid"]),
        row(cy, participant_id=cy["id"], notes="Cy asked for more"),
        row("a stranger", participant_id=di["id"]),
    ]
    assert statuses(sync(fest, catering, *rows)) == ["conflict"] * 4
    assert handed_out(fest) == [(person["id"], lunch["id"]) for person in (ada, bo, cy)]
    with fest.app.app_context():
        assert db.session.scalar(select(Transaction.notes).filter_by(participant_id=cy["id"])) is None
    assert (statuses(sync(fest, fest.gate(site), row(ada))), inside(fest, site)) == (["conflict"], 0)


@pytest.mark.parametrize("by_name", [False, True])
def test_scan_of_someone_merged_is_booked_to_the_survivor_who_is_not_given_it_again(fest, by_name):
    bag, ada, twin = fest.item("Bag", "one_time"), fest.person(), fest.person("Ada Quil")
    fest.rule(bag)
    counter = fest.dispenser(bag)
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    assert statuses(sync(fest, counter, row("", person=twin["uuid"]) if by_name else row(twin))) == ["recorded"]
    assert handed_out(fest) == [(ada["id"], bag["id"])]
    assert fest.scan(counter, ada)["reason"] == "already_collected"


def test_code_that_went_to_someone_else_is_booked_to_its_holder_at_the_time(fest, lunch, catering, at):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    fest.post("credentials", participant_id=ada["id"], identifier="0012345678", credential_type="wristband")
    fest.delete(f"participants/{ada['id']}")
    fest.post("credentials", participant_id=bo["id"], identifier="0012345678", credential_type="wristband")
    at("Fri 14:00")
    results = sync(fest, catering, row("0012345678", "Fri 11:00"), row("àà&é\"'(-è_", "Fri 13:00"))
    assert outcomes(results) == [("conflict", "credential_revoked"), ("recorded", None)]
    assert handed_out(fest) == [(ada["id"], lunch["id"]), (bo["id"], lunch["id"])]


@pytest.mark.parametrize(("left_at", "still_inside"), [("Fri 12:30", 0), ("Fri 13:30", 1)])
def test_exit_counts_only_if_the_badge_was_not_lost_yet(fest, site, at, left_at, still_inside):
    ada, gate = fest.person(), fest.gate(site, direction="both")
    fest.scan(gate, ada)
    at("Fri 13:00")
    fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    at("Fri 14:00")
    sync(fest, gate, row(ada, left_at, action="access_out"))
    assert inside(fest, site) == still_inside


@pytest.mark.sqlite_only
def test_each_scan_is_corrected_by_the_error_known_when_it_was_made(fest, catering):
    ada, bo, cy = (fest.person(name) for name in ("Ada", "Bo", "Cy"))
    rows = [
        row(ada, "Thu 11:00", clock_error_ms=DAY_MS),
        row(bo, "Fri 11:10", clock_error_ms=DAY_MS),  # The clock had been put right unnoticed.
        row(cy, "Fri 11:20", clock_error_ms=0),
    ]
    sync(fest, catering, *rows, sent_at=oslo("Fri 12:00").isoformat())
    assert [scan["scanned_at"][:16] for scan in fest.all("scans", sort="id")] == [
        f"2027-07-16T09:{minute}0" for minute in range(3)
    ]
    assert fest.scan(catering, ada)["reason"] == "limit_reached"


@pytest.mark.sqlite_only
def test_late_scans_of_one_person_do_not_each_read_their_whole_history(fest, site, monkeypatch):
    ada, gate, readings = fest.person(), fest.gate(site, direction="both", reentry="after_exit"), []
    passages_of = late_scans.passages_of
    monkeypatch.setattr(late_scans, "passages_of", lambda who: readings.append(who) or passages_of(who))
    fest.scan(gate, ada, action="access_out")
    fest.scan(gate, ada, action="access_in")
    times = (oslo("Fri 09:00") + timedelta(minutes=n) for n in range(100))
    results = sync(fest, gate, *(row(ada, scanned_at=at.isoformat()) for at in times))
    assert (set(statuses(results)), len(readings), inside(fest, site)) == ({"recorded"}, 4, 1)
    types = [scan["scan_type"] for scan in fest.all("scans", offline=True, sort="id")]
    assert types == ["access_in", "access_out"] * 50


def test_override_made_offline_is_logged_with_its_supervisor_or_else_flagged(fest, site, organiser):
    gate, sue = fest.gate(site), fest.person("Sue Pervisor")
    fest.request("PUT", f"participants/{sue['id']}/supervisor")
    gus, hal = (fest.person(name, participant_type="guest") for name in ("Gus", "Hal"))
    (phone, _device), refusal = paired_phone(fest, gate), row(gus, result="denied", reason="not_entitled")

    def overriding(who, **override):
        return row(who, "Fri 11:01", action="access_in", override={"reason": "With the band"} | override)

    rows = [
        refusal,
        overriding(gus, nonce=refusal["nonce"], supervisor=sue["code"]),
        overriding(hal, supervisor=gus["code"]),
        overriding(hal),
        overriding(sue, supervisor=sue["code"]),
    ]
    results = send_from(phone, f"/device/{gate['id']}", *rows) + sync(fest, gate, overriding(hal))
    assert outcomes(results) == [("recorded", None)] * 2 + [("conflict", "not_a_supervisor")] * 3 + [("recorded", None)]
    assert statuses(send_from(phone, f"/device/{gate['id']}", *rows)) == ["duplicate"] * 5
    assert inside(fest, site) == 3
    with fest.app.app_context():
        noted = db.session.get(Override, results[1]["scan_id"])
        assert (noted.refused_scan_id, noted.supervisor_id) == (results[0]["scan_id"], sue["id"])
        assert db.session.get(Override, results[-1]["scan_id"]).user_id
    assert "who is not a supervisor" in organiser.get(f"{fest.pages}/conflicts").words
    assert "With the band" in organiser.get(f"{fest.pages}/scans/{results[2]['scan_id']}").words


@pytest.mark.sqlite_only
def test_what_a_gate_handed_out_stands_although_it_no_longer_lists_it(fest, site):
    ada, band, gate = fest.person(), fest.item("Wristband", "one_time"), fest.gate(site)
    fest.give(ada, band)
    assert statuses(sync(fest, gate, row(ada, action="access_in", given=[band["id"]]))) == ["conflict"]
    assert (handed_out(fest), inside(fest, site)) == ([(ada["id"], band["id"])], 1)
