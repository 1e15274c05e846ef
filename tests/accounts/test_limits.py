"""Limits stop the guesser, and not everyone who shares the site's address."""

import pytest

from portal.accounts.security import passwords
from portal.scanning import devices
from portal.volunteering import self_check_in
from portal.web.registration import form_visits
from tests.support.accounts import Browser, new_address
from tests.support.html_forms import form_on
from tests.support.registration import add_form, volunteer
from tests.support.shifts import add_shift, assign

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def on_site(app):
    address = Browser(app).ip
    return lambda: Browser(app, address)


@pytest.fixture
def device(fest):
    return fest.post("devices", name="Phone", checkpoint_ids=[fest.gate(fest.zone())["id"]])


@pytest.fixture
def shift(fest):
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code")
    place = fest.post("locations", name="Bar", lat=59.9, lng=10.7)
    return add_shift(fest, "Fri 12:10", location_id=place["id"])


def test_program_that_poses_as_many_browsers_cannot_try_passwords_without_end(owner, on_site, monkeypatch):
    own = on_site().sign_in(owner)
    own.post("/logout")
    monkeypatch.setattr(passwords, "_FROM_A_NETWORK", 3)
    for status in (422, 422, 422, 429):
        on_site().log_in(new_address(), expect=status)
    assert own.sign_in(owner).is_in


def test_wrong_password_is_in_the_audit_log(owner, own, on_site):
    on_site().log_in(owner.email, "a guess", expect=422)
    assert len(owner.all("audit-log", action="wrong_password")) == 1
    words = own.get("/audit", action="wrong_password").words
    assert (owner.email in words, "a guess" in words) == (True, False)


def test_wrong_pairing_codes_stop_only_that_phone(on_site, device):
    guesser = on_site()
    for status in [422] * 10 + [429]:
        guesser.post("/pair", expect=status, code="AAAAAAAA")
    assert on_site().post("/pair", code=device["pairing_code"]).url.path.startswith("/device")


def test_qr_code_pairs_when_the_whole_address_may_type_no_more(on_site, device, monkeypatch):
    monkeypatch.setattr(devices, "_WRONG_AN_ADDRESS", 2)
    for status in (422, 422, 429):
        on_site().post("/pair", expect=status, code="AAAAAAAA")
    phone = on_site()
    form = form_on(phone.get(device["pairing_url"]))
    form.send(phone, expect=429, code="AAAAAAAA")
    assert form.send(phone).url.path.startswith("/device")


def test_missed_check_ins_stop_only_the_browser_that_made_them(fest, shift, on_site):
    assign(fest, shift, volunteer(fest, phone="+47 412 34 567"))
    guesser, url = on_site(), f"/check-in/{shift['id']}"
    form = form_on(guesser.get(url))
    right = {"identifier": "41234567", "check_in_code": shift["check_in_code"], "lat": 59.9, "lng": 10.7}
    for n in range(150):
        form.send(guesser, right, 403, identifier=f"9000{n:04}")
    form.send(guesser, right, 429)
    assert "You are checked in" in on_site().post(url, right).words


def test_badge_checks_in_when_the_whole_address_may_guess_no_more(fest, shift, on_site, monkeypatch):
    monkeypatch.setattr(self_check_in, "_MISSES_AN_ADDRESS", 2)
    assign(fest, shift, ada := volunteer(fest))
    url, rest = f"/check-in/{shift['id']}", {"check_in_code": shift["check_in_code"], "lat": 59.9, "lng": 10.7}
    for n, status in enumerate((403, 403, 429)):
        on_site().post(url, rest, status, identifier=f"9000000{n}")
    assert "You are checked in" in on_site().post(url, rest, identifier=ada["code"]).words


def test_flood_of_applications_stops_only_the_browser_that_sends_it(fest, on_site, monkeypatch):
    monkeypatch.setattr(form_visits, "_POSTS", (2, 10))
    url, flooder = add_form(fest)["url"], on_site()
    for status in (200, 200, *[429] * 10):
        flooder.post(url, expect=status, name="Ada", email=new_address())
    on_site().post(url, name="Bo", email=new_address())
