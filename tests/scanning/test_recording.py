import json

import pytest
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError

from portal.core.db.database import db


@pytest.fixture
def catering(fest):
    lunch = fest.item("Lunch", per_day=True)
    fest.rule(lunch, quantity=3)
    return fest.dispenser(lunch)


def test_repeated_nonce_gets_its_first_answer_and_writes_nothing(fest, catering, at):
    ada = fest.person()
    first = fest.scan(catering, ada, nonce="n-1")
    at("Fri 13:00")
    fest.patch("", settings={"scanning_enabled": False})
    assert fest.scan(catering, ada, nonce="n-1") == first
    fest.patch("", settings={"scanning_enabled": True})
    assert len(fest.all("scans")) == 1
    assert fest.scan(catering, ada, nonce="n-2")["items"][0]["remaining"] == 1


@pytest.mark.parametrize(
    "code", ["", " ", "nonsense", "x" * 100_000, "https://example.org/?a=1", "\x00\xff", "<b>", "\ud800"], ids=range(8)
)
def test_any_text_is_a_logged_refusal(fest, catering, code):
    answer = fest.request("POST", f"checkpoints/{catering['id']}/scan", content=json.dumps({"identifier": code}))
    assert (answer["reason"], answer["participant"]) == ("unknown_credential", None)
    assert [(scan["id"], scan["result"]) for scan in fest.all("scans")] == [(answer["scan_id"], "denied")]


def test_code_matches_without_case_or_space_but_keeps_its_zeros(fest, catering):
    ada = fest.person()
    fest.post("credentials", participant_id=ada["id"], identifier="00123", credential_type="wristband")
    assert fest.scan(catering, f" {ada['code'].lower()}\n")["result"] == "granted"
    assert fest.scan(catering, "00123")["result"] == "granted"
    assert fest.scan(catering, "123")["reason"] == "unknown_credential"
    assert fest.scan(catering, ada["uuid"])["reason"] == "unknown_credential"


def test_badge_of_our_other_festival_is_told_apart_and_a_strangers_is_not(fest, catering, owner, outsider):
    ours = fest.scan(catering, owner.festival().person())
    assert (ours["reason"], ours["participant"]) == ("not_in_event", None)
    assert fest.scan(catering, outsider.festival().person())["reason"] == "unknown_credential"


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        ({"status": "suspended"}, "credential_suspended"),
        ({"status": "revoked"}, "credential_revoked"),
        ({"status": "lost"}, "credential_lost"),
        ({"expires_at": "2027-07-16T10:00:00Z"}, "credential_expired"),
    ],
)
def test_state_of_the_credential_comes_before_the_block(fest, catering, state, reason):
    ada = fest.person(status="blocked")
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", **state)
    assert fest.scan(catering, ada)["reason"] == reason


def test_switch_stops_all_scanning_before_any_other_check(fest, catering):
    fest.patch("", settings={"scanning_enabled": False})
    assert {fest.scan(catering, who)["reason"] for who in (fest.person(), "nonsense")} == {"scanning_disabled"}


@pytest.mark.parametrize(("level", "name"), [("full", "Jane Doe"), ("masked", "J. D***"), ("none", None)])
def test_privacy_level_decides_what_is_shown_of_a_name(fest, catering, level, name):
    fest.patch("", settings={"pii_level": level})
    assert (fest.scan(catering, fest.person("Jane Doe"))["participant"] or {}).get("name") == name


def test_device_past_its_rate_limit_is_told_when_to_retry(fest, catering):
    fest.patch("", settings={"scans_per_minute_per_device": 2})
    url, body = f"{fest.prefix}/checkpoints/{catering['id']}/scan", {"identifier": "x", "device_id": "phone-a"}
    responses = [fest.client.post(url, json=body) for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert int(responses[-1].headers["Retry-After"]) >= 1
    assert fest.scan(catering, "x", device_id="phone-b")["result"] == "denied"


@pytest.mark.parametrize("table", ["scans", "entitlement_transactions"])
@pytest.mark.parametrize("statement", ["UPDATE {} SET day = day", "DELETE FROM {}"])
def test_database_refuses_to_change_the_log(app, fest, catering, table, statement):
    fest.scan(catering, fest.person())
    with app.app_context(), pytest.raises(IntegrityError, match="append-only"):
        db.session.execute(text(statement.format(table)))


def test_no_table_holds_a_code_in_the_clear(app, fest, catering):
    ada = fest.person()
    fest.scan(catering, ada)
    with app.app_context():
        everything = str([db.session.execute(table.select()).all() for table in db.metadata.sorted_tables]).upper()
    assert "ADA QUILL" in everything
    assert ada["code"] not in everything


def test_log_filters_and_lists_the_newest_first(fest, catering, at):
    ada = fest.person()
    granted = fest.scan(catering, ada)
    at("Fri 12:05")
    refused = fest.scan(catering, "nonsense")
    assert [scan["id"] for scan in fest.all("scans")] == [refused["scan_id"], granted["scan_id"]]
    assert [scan["id"] for scan in fest.all("scans", result="denied")] == [refused["scan_id"]]
    assert [scan["timestamp"] for scan in fest.all("scans", participant_id=ada["id"])] == ["2027-07-16T10:00:00Z"]
