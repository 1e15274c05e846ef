"""Paired phones and public links."""

import secrets

import httpx
import pytest

from tests.support.pages import Visitor, checked
from tests.support.portraits import give_photo

SCRIPT = {"HX-Request": "true"}


@pytest.fixture
def catering(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch, quantity=9)
    return fest.dispenser(lunch)


@pytest.fixture
def phone(app):
    """From an address of its own, as wrong guesses are counted by address."""
    visitor, transport = Visitor(app), httpx.WSGITransport(app, remote_addr=secrets.token_hex(4))
    visitor.client = httpx.Client(transport=transport, base_url="http://localhost", follow_redirects=True)
    return visitor


@pytest.fixture
def device(fest, catering):
    return fest.post("devices", name="Tent phone", checkpoint_ids=[catering["id"]])


@pytest.fixture
def prefix(phone, device):
    return phone.post("/pair", code=device["pairing_code"]).url.path


def send(phone, url, expect=200, **values):
    """As the page's script does, but with no CSRF token."""
    return checked(phone.client.post(url, data=values, headers=SCRIPT), expect)


def test_paired_phone_scans_days_later_with_no_session(fest, phone, device, prefix, at, organiser):
    at("Sun 20:00")
    phone.client.cookies.delete("stagedoor")
    assert "8 of 9 left today" in send(phone, prefix, identifier=fest.person()["code"]).words
    assert fest.get(f"devices/{device['id']}")["last_seen_at"] == "2027-07-18T18:00:00Z"
    assert "Tent phone" in organiser.get(f"{fest.pages}/scans", paired_device_id=device["id"]).words
    assert phone.client.post(prefix, data={"identifier": "from another site"}).status_code == 403


def test_paired_phone_can_do_nothing_else(fest, phone, device, prefix):
    send(phone, f"/device/{fest.gate(None)['id']}", 403, identifier="x")
    assert phone.get(f"{fest.pages}/people").url.path == "/login"
    phone.get(f"{fest.prefix}/participants", 401)
    fest.delete(f"devices/{device['id']}")
    assert "revoked" in send(phone, prefix, 401, identifier="x").words
    assert phone.get(prefix).url.path == "/pair"
    phone.post("/pair", code=fest.post(f"devices/{device['id']}/pairing-code")["pairing_code"])
    send(phone, prefix, identifier="x")


def test_pairing_code_works_once_and_briefly_and_guesses_are_limited(fest, phone, device, at):
    phone.get(device["pairing_url"])
    phone.post("/pair", code=device["pairing_code"])
    phone.post("/pair", expect=422, code=device["pairing_code"])
    late = fest.post(f"devices/{device['id']}/pairing-code")["pairing_code"]
    at("Fri 12:11")
    for code in [late, *"ABCDEFGH"]:
        phone.post("/pair", expect=422, code=code)
    phone.post("/pair", expect=429, code=fest.post(f"devices/{device['id']}/pairing-code")["pairing_code"])


def test_phone_undoes_only_its_own_scans_within_the_window(fest, phone, prefix, catering, at):
    ada = fest.person()
    fest.scan(catering, ada, nonce="theirs")
    for nonce in ("first", "second"):
        send(phone, prefix, identifier=ada["code"], nonce=nonce)
    send(phone, f"{prefix}/undo", 403, nonce="theirs")
    send(phone, f"{prefix}/undo", nonce="second")
    at("Fri 12:05")
    send(phone, f"{prefix}/undo", 403, nonce="first")
    assert [scan["nonce"] for scan in fest.all("scans", undone=True)] == ["second"]


def test_phone_cannot_dodge_its_rate_limit_by_renaming_itself(fest, phone, prefix):
    fest.patch("", settings={"scans_per_minute_per_device": 2})
    for n, status in enumerate([200, 200, 429]):
        send(phone, prefix, status, identifier="x", device_id=str(n))


def test_search_needs_three_letters_shows_a_few_and_ignores_email(fest, phone, prefix):
    for n in range(7):
        fest.person(f"Ada Ødegård {n}", email=f"secret{n}@example.org")
    assert "three letters" in phone.get(f"{prefix}/search", q="ad ad").words
    assert phone.get(f"{prefix}/search", q="odeg").words.count("Ødegård") == 5
    assert "Nobody" in phone.get(f"{prefix}/search", q="secret").words


def test_scan_by_name_is_marked_and_still_checks_the_badge(fest, phone, prefix):
    ada = fest.person()
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status="suspended")
    assert "Badge suspended" in send(phone, prefix, person=ada["uuid"]).words
    assert fest.all("scans")[0]["by_name"]


@pytest.mark.parametrize(("level", "photo", "search"), [("full", 200, 200), ("masked", 403, 200), ("none", 403, 403)])
def test_privacy_level_holds_for_answers_photos_and_search(fest, phone, prefix, catering, level, photo, search):
    ada = fest.person()
    give_photo(fest.app, fest, ada)
    fest.patch("", settings={"pii_level": level})
    phone.get(f"{prefix}/photo/{ada['uuid']}", photo)
    seen = [
        "Quill" in phone.get(f"{prefix}/search", search, q="quill").words,
        "/photo/" in send(phone, prefix, identifier=ada["code"]).text,
        bool((fest.scan(catering, ada)["participant"] or {}).get("photo_url")),
    ]
    assert seen == [level == "full"] * 3


def test_public_link_is_masked_has_no_search_and_can_be_rotated(fest, phone, catering, organiser):
    ada, path = fest.person(), f"checkpoints/{catering['id']}"
    assert catering["public_url"] is None
    url = fest.patch(path, is_public=True)["public_url"]
    assert fest.patch(path, name="Tent")["public_url"] == url
    assert url in organiser.get(f"{fest.pages}/{path}/link").text
    assert "Search by name" not in phone.get(url).text
    assert "A. Q***" in send(phone, url, identifier=ada["code"], nonce="one").words
    send(phone, f"{url}/undo", nonce="one")
    send(phone, url, 403, person=ada["uuid"])
    for closed in ("search?q=ada", f"photo/{ada['uuid']}"):
        phone.get(f"{url}/{closed}", 403)
    new_url = fest.post(f"{path}/rotate-link")["public_url"]
    phone.get(url, 404)
    phone.get(f"{new_url}/manifest")
    fest.patch(path, is_public=False)
    phone.get(new_url, 404)


@pytest.mark.parametrize("text", ["", "x" * 5000, "\x00\x01\xff", "<script>alert(1)</script>"])
def test_any_text_is_a_logged_refusal_shown_as_text(fest, phone, prefix, text):
    answer = send(phone, prefix, identifier=text)
    assert "Not a badge" in answer.words
    assert "<script" not in answer.text
    assert [scan["reason"] for scan in fest.all("scans")] == ["unknown_credential"]
