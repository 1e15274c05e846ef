import re

import pytest

from portal.core.db import work
from portal.credentials import credentials, lookup
from portal.credentials.credentials import NewCode
from portal.credentials.models import CredentialType
from portal.engine import keyboards
from portal.festivals.setup import reload
from tests.support.clock import oslo


def test_everyone_gets_a_qr_code_of_their_own(fest):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    assert re.fullmatch("[BCDFGHJKLNPRSTVX]{32}", ada["code"])
    assert ada["code"] != bo["code"]
    assert [each["credential_type"] for each in ada["credentials"]] == ["qr"]


def test_replacing_a_code_changes_no_rights(fest):
    lunch, ada = fest.item(), fest.person()
    fest.give(ada, lunch, quantity=2)
    catering = fest.dispenser(lunch)
    fest.scan(catering, ada)
    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    assert fest.scan(catering, ada)["reason"] == "credential_lost"
    assert fest.scan(catering, new["identifier"])["items"][0]["remaining"] == 0


def test_code_of_someone_else_is_not_attached(fest, organiser):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    page = organiser.post(f"{fest.pages}/people/{bo['id']}/credentials", identifier=ada["code"].lower())
    assert "Not attached. This code already belongs to Ada Quill." in page.words


def test_credential_expires_at_the_festivals_time(fest, organiser, at):
    ada, scanner = fest.person(), fest.post("checkpoints", name="Patrol", checkpoint_type="scanner")
    url = f"{fest.pages}/credentials/{ada['credentials'][0]['id']}/edit"
    organiser.post(url, expect=422, expires_at="soon")
    organiser.post(url, expires_at="2027-07-16T13:00")
    assert 'value="2027-07-16T13:00"' in organiser.get(url).text
    assert fest.scan(scanner, ada)["colour"] == "blue"
    at("Fri 13:00")
    assert fest.scan(scanner, ada)["reason"] == "credential_expired"
    assert "Make a new QR code" in organiser.get(f"{fest.pages}/people/{ada['id']}").words


def wristband(fest, person, code):
    return fest.post("credentials", participant_id=person["id"], identifier=code, credential_type="wristband")


def test_replace_works_once(fest):
    ada = fest.person()
    url = f"credentials/{ada['credentials'][0]['id']}/replace"
    fest.post(url)
    assert [fest.post(url, expect=409)["code"] for _ in range(2)] == ["already_replaced"] * 2
    assert [each["status"] for each in fest.all("credentials", participant_id=ada["id"])] == ["lost", "active"]


@pytest.mark.sqlite_only
def test_replacement_is_of_the_same_kind(fest):
    old = wristband(fest, fest.person(), "W-1")
    new = fest.post(f"credentials/{old['id']}/replace", identifier="W-2")
    assert (new["credential_type"], new["identifier"]) == ("wristband", "W-2")
    assert fest.post(f"credentials/{new['id']}/replace")["credential_type"] == "wristband"


@pytest.mark.sqlite_only
def test_replacing_with_a_taken_code_changes_nothing(fest):
    old = wristband(fest, fest.person(), "W-1")
    wristband(fest, fest.person("Bo Tarn"), "W-2")
    assert fest.post(f"credentials/{old['id']}/replace", expect=409, identifier="w-2")["code"] == "identifier_taken"
    assert fest.get(f"credentials/{old['id']}")["status"] == "active"
    fest.post(f"credentials/{old['id']}/replace", identifier="W-3")


def test_code_belongs_to_whoever_held_it_at_the_time(app, fest, at):
    ada, bo, cy = fest.person(), fest.person("Bo Tarn"), fest.person("Cy Vale")
    wristband(fest, ada, "W-1")
    at("Fri 13:00")
    with app.app_context(), work.unit_of_work():
        new = [NewCode(bo["id"], "w-1", CredentialType.WRISTBAND), NewCode(cy["id"], cy["code"], CredentialType.QR)]
        assert credentials.transfer_many(reload(fest.id), new) == {ada["id"]}
    at("Fri 14:00")
    fest.delete(f"participants/{bo['id']}")
    wristband(fest, cy, "W-1")
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    with app.app_context():
        held = [lookup.credential_at(reload(fest.id), "W-1", oslo(f"Fri {hour}:30")) for hour in (12, 13, 14)]
        assert [each.participant_id for each in held] == [ada["id"], bo["id"], cy["id"]]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("àà&é\"'(-è_", "0012345678"),
        ("àà&é\"'(§è!", "0012345678"),
        ("Q?Z)&", "AMW-1"),
        ("ZYß12-3", "YZ-12/3"),
    ],
)
def test_code_typed_on_another_layout_has_its_reading(typed, meant):
    assert meant in keyboards.other_readings(typed)


def test_own_codes_have_no_other_reading():
    assert keyboards.other_readings("BCDFGHJKLNPRSTVX") == []


def test_only_a_garbled_number_is_put_right_for_storing():
    assert [keyboards.as_meant(each) for each in ("àà&é\"'(-è_", "José", "AZ-12")] == ["0012345678", "José", "AZ-12"]
