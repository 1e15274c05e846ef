import secrets

import httpx
import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.participants.contacts import same_number
from portal.volunteering.models import Attendance, CheckInAttempt
from tests.support.clock import oslo
from tests.support.pages import Visitor
from tests.support.registration import FAR_AWAY, GATE, statuses, volunteer
from tests.support.shifts import add_shift, assign

ON, OFF, SIGNED_IN = "public_with_code", "disabled", "authenticated"


@pytest.fixture
def ada(fest):
    return volunteer(fest, phone="+47 412 34 567")


@pytest.fixture
def shift(fest, ada):
    place = fest.post("locations", name="Main bar", **GATE)
    shift = add_shift(fest, "Fri 12:30", location_id=place["id"], report_at=oslo("Fri 12:15").isoformat())
    assign(fest, shift, ada)
    return shift


@pytest.fixture
def check_in(app, fest, shift):
    """With no token, from an address of this test's own."""
    client = httpx.Client(
        transport=httpx.WSGITransport(app, remote_addr=secrets.token_hex(4)), base_url="http://localhost"
    )
    usual = {"shift_id": shift["id"], "identifier": "41234567", "check_in_code": shift["check_in_code"], **GATE}
    return lambda **changes: client.post(f"{fest.prefix}/self-check-in", json=usual | changes)


def policy(fest, scope_type="festival", mode=ON, **fields):
    return fest.post("self-check-in-policies", scope_type=scope_type, mode=mode, **fields)


@pytest.mark.parametrize(
    ("levels", "reason"),
    [
        ({}, "check_in_disabled"),
        ({"festival": ON}, None),
        ({"section": ON}, None),
        ({"festival": ON, "section": OFF}, "check_in_disabled"),
        ({"festival": OFF, "section": SIGNED_IN}, "sign_in_required"),
        ({"festival": OFF, "section": OFF, "shift": ON}, None),
        ({"festival": ON, "section": ON, "shift": OFF}, "check_in_disabled"),
    ],
)
def test_most_specific_policy_wins(fest, shift, check_in, levels, reason):
    for scope, mode in levels.items():
        policy(fest, scope, mode, scope_id={"section": shift["section_id"], "shift": shift["id"]}.get(scope))
    answer = check_in()
    assert (answer.status_code, answer.json()["reason"]) == (403 if reason else 200, reason)


def test_overrides_decide_who_but_never_when_or_where(fest, ada, check_in, at):
    def override(person, access):
        fest.post("self-check-in-overrides", participant_id=person["id"], access=access, scope_type="festival")

    bo = fest.person("Bo")
    policy(fest, eligible_set="explicit_allowlist")
    assert check_in().json()["reason"] == "not_eligible"
    policy(fest)
    assert check_in(identifier=bo["code"]).json()["reason"] == "not_eligible"
    override(ada, "deny")
    override(bo, "allow")
    assert check_in().json()["reason"] == "not_eligible"
    assert check_in(identifier=bo["code"], **FAR_AWAY).json()["reason"] == "outside_geofence"
    for when, reason in (("11:59", "outside_window"), ("12:00", None), ("17:00", None), ("17:01", "outside_window")):
        at(f"Fri {when}")
        assert check_in(identifier=bo["code"].lower()).json()["reason"] == reason
    assert len(fest.all("attendance")) == 1


def test_stranger_learns_nothing_and_no_position_is_kept(app, fest, ada, check_in):
    policy(fest)
    fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    misses = [check_in(identifier="99999999"), check_in(check_in_code="x"), check_in(identifier=ada["code"])]
    assert len({answer.text for answer in misses}) == 1
    assert misses[0].json()["reason"] == "not_recognised"
    assert "Allow this site to use your location" in check_in(lat=None).json()["message"]
    assert "Switch location off and on" in check_in(lat=91).json()["detail"]
    assert "1,112 m from Main bar" in check_in(**FAR_AWAY).json()["message"]
    assert "Ada" not in check_in().text
    with app.app_context():
        kept = select(CheckInAttempt.reason, CheckInAttempt.distance_m).filter_by(festival_id=fest.id).order_by("id")
        assert db.session.execute(kept).all() == [("outside_geofence", None), ("outside_geofence", 1112), (None, 0)]
    assert not {"lat", "lng"} & {*CheckInAttempt.table().c.keys(), *Attendance.table().c.keys()}


@pytest.mark.parametrize(
    ("stored", "typed", "matches"),
    [
        ("+47 412 34 567", "0047-41234567", True),
        ("41234567", "+47 41 23 45 67", True),
        ("412 34 567", "4741234567", True),
        ("06-12345678", "+31 (0)6 1234 5678", True),
        ("+44 7700 900123", "07700 900123", True),
        ("(202) 555-0143", "1 202 555 0143", True),
        ("+47 41234567", "+45 41234567", False),
        ("+47 41234567", "1234567", False),
    ],
)
def test_phone_numbers_match_however_they_are_written(stored, typed, matches):
    assert same_number(stored, typed) is same_number(typed, stored) is matches


def test_hundred_behind_one_address_get_in_while_guessing_is_stopped(fest, shift, check_in):
    policy(fest)
    fest.import_list("Name,Phone\n" + "".join(f"Person {n},+47 400 00 {n:03}\n" for n in range(100)))
    for person in fest.all("participants"):
        assign(fest, shift, person)
    assert [check_in(check_in_code=f"x{n}").status_code for n in range(11)] == [403] * 10 + [429]
    assert {check_in(identifier=f"40000{n:03}").status_code for n in range(100)} == {200}


def test_account_from_an_invitation_checks_in_without_a_code(app, fest, ada, shift, at):
    email, phone = f"{secrets.token_hex(4)}@example.org", Visitor(app)
    fest.patch(f"participants/{ada['id']}", email=email)
    policy(fest, mode=SIGNED_IN)
    at("2027-07-09 11:59")
    [stale] = fest.post("account-invitations", participant_ids=[ada["id"]])["data"]
    at("Fri 12:00")
    phone.get(stale["url"], 404)
    [fresh] = fest.post("account-invitations", participant_ids=[ada["id"]])["data"]
    assert "Choose a password" in phone.get(fresh["url"]).words
    phone.post(fresh["url"], password="long enough")
    phone.get(fresh["url"], 404)
    again = Visitor(app)
    assert "Sign in to check in" in again.post(f"/check-in/{shift['id']}", GATE | {"identifier": "41234567"}, 403).words
    assert again.post("/login", email=email, password="long enough").url.path == f"/my/{ada['id']}/shifts"
    assert "You are checked in" in again.post(f"/check-in/{shift['id']}", GATE).words
    again.get(f"/my/{fest.person('Bo')['id']}/shifts", 404)
    again.get(f"{fest.pages}/people", 403)


def test_invitation_never_opens_an_existing_account_without_its_password(app, fest, outsider):
    person = fest.person(email=outsider.email)
    [invitation] = fest.post("account-invitations", participant_ids=[person["id"]])["data"]
    assert "password is wrong" in Visitor(app).post(invitation["url"], expect=422, password="another one").words


def test_coordinator_sees_who_is_missing_scans_badges_and_records_hours(fest, organiser, ada, shift, at):
    board, scan = f"{fest.pages}/attendance", f"{fest.pages}/attendance/scan"
    for when, state in (("12:10", "Expected"), ("12:20", "Late"), ("12:45", "Missing")):
        at(f"Fri {when}")
        assert f"Ada {state}" in organiser.get(board).words
    assert "has no shift now" in organiser.post(scan, identifier=fest.person("Bo")["code"]).words
    assert all("Ada is checked in" in organiser.post(scan, identifier=ada["code"]).words for _ in range(2))
    assert "Ada Here In at 12:45 · 30 min late" in organiser.get(board).words
    at("Fri 16:45")
    organiser.post(scan, identifier=ada["code"], out="true")
    assert (fest.all("attendance")[0]["minutes_worked"], statuses(fest, shift)) == (240, {ada["id"]: "completed"})
    by_hand = f"{fest.pages}/shifts/{shift['id']}/attendance/{ada['id']}"
    organiser.post(by_hand, hours_worked="3.5")
    assert "3.5 hours worked" in organiser.get(f"{fest.pages}/people/{ada['id']}").words
    for _ in range(2):
        organiser.post(by_hand, step="undo")
    assert (fest.all("attendance"), statuses(fest, shift)) == ([], {ada["id"]: "approved"})
