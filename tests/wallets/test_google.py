import json
import re

import pytest

from portal.core.http import client
from portal.wallets.models import Registration
from tests.festivals.test_closed import close
from tests.support.badges import image
from tests.support.pages import Visitor
from tests.support.wallets import ACCOUNT, HANG, claims_in

sqlite_only = pytest.mark.sqlite_only


def saved_by(link):
    assert len(link) <= 1800
    claims = claims_in(link.removeprefix("https://pay.google.com/gp/v/save/"))
    assert (claims["iss"], claims["aud"], claims["typ"]) == (ACCOUNT, "google", "savetowallet")
    return claims["payload"]["genericObjects"][0]


def link_of(fest, person, expect=None):
    return fest.get(f"participants/{person['id']}/wallet/google", expect)


def lines_of(stored):
    return {each["id"]: each["body"] for each in stored["textModulesData"]}


def test_pass_is_stored_once_linked_by_id_and_follows_its_person(fest, ada, google, wallets):
    saved = saved_by(link_of(fest, ada)["url"])
    [stored] = google.objects
    assert saved == {"id": stored["id"], "classId": stored["classId"]}
    assert (stored["state"], stored["barcode"]["value"]) == ("ACTIVE", ada["code"])
    assert (stored["header"]["defaultValue"]["value"], stored["hexBackgroundColor"]) == ("Ada Quill", "#6437d9")
    assert (lines_of(stored)["days"], lines_of(stored)["zones"]) == ("Thu 15 Jul – Sun 18 Jul", "Site")
    asked = google.requests
    wallets()
    assert (saved_by(link_of(fest, ada)["url"]), google.requests) == (saved, asked)

    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    fest.patch(f"participants/{ada['id']}", days=["2027-07-17"], name="<a href=x>Ada</a>")
    google.tokens.clear()  # Google has forgotten our sign-in.
    wallets()
    [stored] = google.objects
    assert (stored["barcode"]["value"], lines_of(stored)["days"]) == (new["identifier"], "Sat 17 Jul")
    assert "<" not in json.dumps(stored)
    fest.post(f"participants/{ada['id']}/cancel")
    wallets()
    assert google.objects[0]["state"] == "INACTIVE"
    assert "barcode" not in google.objects[0]


@sqlite_only
def test_google_gets_nothing_until_the_person_presses_the_button(app, ada, google, wallets):
    visitor = Visitor(app)
    [url] = re.findall(r'href="([^"]+/wallet/google)"', visitor.get(ada["page"]).text)
    assert "Google gets your name" in visitor.get(url).words
    assert google.requests == 0
    onward = visitor.client.post(url).headers["Refresh"].removeprefix("0; url=")
    assert saved_by(onward)["id"] == google.objects[0]["id"]


@sqlite_only
@pytest.mark.parametrize("trouble", [HANG, (503, "UNAVAILABLE"), (429, "RESOURCE_EXHAUSTED")])
def test_link_carries_the_pass_while_google_is_out_of_reach(fest, ada, google, wallets, monkeypatch, trouble):
    with monkeypatch.context() as patch:
        patch.setattr(client, "TIMEOUT_SECONDS", 0.5 if trouble == HANG else 15)
        google.answers.append(trouble)
        saved = saved_by(link_of(fest, ada)["url"])
    assert (saved["barcode"]["value"], google.objects) == (ada["code"], [])
    wallets()
    assert google.objects[0]["id"] == saved["id"]


@sqlite_only
def test_refusal_is_said_and_gives_no_link(app, fest, ada, google, wallets):
    google.answers += [(403, "PERMISSION_DENIED")] * 2
    assert link_of(fest, ada, 503)["code"] == "wallet_unavailable"
    answer = Visitor(app).client.post(f"{ada['page']}/wallet/google")
    assert "Google Wallet did not take the pass" in answer.text
    assert "Refresh" not in answer.headers


def test_throttling_holds_all_for_as_long_as_google_asks_and_a_refused_pass_holds_no_other(
    fest, site, google, wallets, at
):
    for name in ("Ada", "Bo", "Cy"):
        link_of(fest, fest.person(name))
    fest.patch(f"zones/{site['id']}", name="Grounds")
    google.answers += [(429, "RESOURCE_EXHAUSTED"), (400, "INVALID_ARGUMENT")]
    asked = google.requests
    wallets()
    at("Fri 12:09")
    assert (wallets(), google.requests) == (0, asked + 1)
    at("Fri 12:11")
    wallets()
    assert [lines_of(each)["zones"] for each in google.objects] == ["Site", "Grounds", "Grounds"]


def test_erasure_in_a_closed_festival_leaves_no_name_in_either_wallet(app, fest, ada, iphone, apple, google, wallets):
    link_of(fest, ada)
    assert len(fest.get(f"participants/{ada['id']}/data")["records"]["wallet_passes"]) == 2
    close(fest)
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    wallets()
    assert apple.pushes == ["phone"]
    assert iphone.update()
    everything = json.dumps([google.objects, iphone.shown])
    assert [each for each in ("Ada", 'Bar"', ada["code"]) if each in everything] == []
    with app.app_context():
        assert [each.sealed_push_token for each in Registration.all_of(fest.id)] == [None]


@sqlite_only
def test_festivals_logo_and_colour_go_on_both_passes_unless_google_cannot_fetch_it(
    app, fest, ada, iphone, google, wallets, organiser, monkeypatch
):
    organiser.post(f"{fest.pages}/settings/look", colour="#ffdd00", files={"logo": ("logo.png", image())})
    wallets()
    assert iphone.update()
    assert "logo@3x.png" in iphone.files
    assert (iphone.shown["backgroundColor"], iphone.shown["foregroundColor"]) == ("rgb(255, 221, 0)", "rgb(0, 0, 0)")
    monkeypatch.setattr(app.extensions["settings"], "base_url", "https://localhost")
    link_of(fest, ada)
    assert Visitor(app).get(google.objects[0]["logo"]["sourceUri"]["uri"]).content.startswith(b"\x89PNG")
    google.answers.append((400, "INVALID_ARGUMENT"))
    link_of(fest, fest.person("Bo Tarn"))
    assert (google.objects[1]["hexBackgroundColor"], "logo" in google.objects[1]) == ("#ffdd00", False)
