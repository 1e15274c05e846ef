import io
import json

import pytest
from PIL import Image

from portal.core.http import client
from tests.support.pages import Visitor
from tests.support.wallets import HANG, PASS_TYPE, TEAM, IPhone, opened

sqlite_only = pytest.mark.sqlite_only


@sqlite_only
def test_pass_is_signed_and_has_the_name_days_zones_colour_and_the_code_that_scans(fest, site, ada, iphone):
    shown = iphone.shown
    assert (shown["passTypeIdentifier"], shown["teamIdentifier"]) == (PASS_TYPE, TEAM)
    assert iphone.front == {"name": "Ada Quill", "days": "Thu 15 Jul – Sun 18 Jul", "zones": "Site"}
    assert (shown["backgroundColor"], shown["foregroundColor"]) == ("rgb(100, 55, 217)", "rgb(255, 255, 255)")
    assert shown["relevantDates"][0] == {"startDate": shown["relevantDate"], "endDate": "2027-07-16T04:00:00+00:00"}
    assert shown["expirationDate"] == "2027-07-19T04:00:00+00:00"
    assert Image.open(io.BytesIO(iphone.files["icon@2x.png"])).size == (58, 58)
    keys = [each["key"] for part in shown["eventTicket"].values() for each in part]
    assert len(keys) == len(set(keys))
    assert iphone.code == ada["code"]
    assert fest.scan(fest.gate(site), iphone.code)["result"] == "granted"


@sqlite_only
def test_api_gives_the_same_pass_and_no_day_is_relevant_for_over_24_hours(owner, at, wallets, tmp_path):
    fest = owner.festival(start_date="2027-10-30", end_date="2027-10-30")  # The clocks go back that night.
    url = f"participants/{fest.person('<b>Zoë</b> %@')['id']}/wallet/apple.pkpass"
    first, again = (opened(fest.get(url).content, tmp_path)[0] for _ in range(2))
    assert first == again
    assert first["eventTicket"]["primaryFields"] == [{"key": "name", "label": "Name", "value": "<b>Zoë</b> %@"}]
    assert first["relevantDates"] == [
        {"startDate": "2027-10-30T04:00:00+00:00", "endDate": "2027-10-31T04:00:00+00:00"}
    ]


def test_replaced_code_and_changed_days_reach_the_phone_and_other_changes_do_not(fest, ada, iphone, apple, wallets):
    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    assert (wallets(), apple.pushes) == (1, ["phone"])
    assert iphone.update()
    assert iphone.code == new["identifier"]
    fest.patch(f"participants/{ada['id']}", days=["2027-07-17"])  # In the same second.
    wallets()
    assert iphone.update()
    assert iphone.front["days"] == "Sat 17 Jul"
    fest.person("Bo Tarn")
    assert wallets() == 0
    fest.patch(f"participants/{ada['id']}", phone="+47 912 34 567")
    assert (wallets(), len(apple.pushes), iphone.update()) == (1, 2, False)


@sqlite_only
def test_renamed_zone_and_expired_code_reach_the_phone(fest, site, ada, iphone, wallets, at, apple):
    fest.patch(f"zones/{site['id']}", name="Grounds")
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", expires_at="2027-07-16T12:00:00Z")
    wallets()
    assert iphone.update()
    assert iphone.front["zones"] == "Grounds"
    at("Fri 15:00")
    wallets()
    assert len(apple.pushes) == 2
    assert iphone.update()
    assert iphone.shown["voided"]


@sqlite_only
@pytest.mark.parametrize(("stop", "go_on"), [("cancel", "reinstate"), ("block", None)])
def test_cancelled_or_blocked_pass_is_void_without_saying_why(fest, ada, iphone, apple, wallets, stop, go_on):
    fest.post(f"participants/{ada['id']}/{stop}", reason="A private reason")
    wallets()
    assert apple.pushes == ["phone"]
    assert iphone.update()
    assert (iphone.shown["voided"], iphone.code) == (True, None)
    assert "private" not in json.dumps(iphone.shown)
    assert fest.get(f"participants/{ada['id']}/wallet/apple.pkpass", 409)["code"].startswith("participant_")
    fest.post(f"participants/{ada['id']}/{go_on}") if go_on else fest.patch(
        f"participants/{ada['id']}", status="active"
    )
    wallets()
    assert iphone.update()
    assert iphone.code == ada["code"]


def test_lost_phone_does_not_get_the_next_code_once_the_link_is_new(app, fest, ada, iphone, apple, wallets, tmp_path):
    page = fest.post(f"participants/{ada['id']}/pass-link/rotate")["url"]
    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    wallets()
    assert apple.pushes == ["phone"]
    assert iphone.update()
    assert (iphone.code, iphone.front) == (None, {"name": "No longer valid"})
    next_phone = IPhone(iphone.client, iphone.client.get(f"{page}/wallet/apple.pkpass"), tmp_path)
    assert next_phone.code == new["identifier"]
    assert next_phone.shown["serialNumber"] != iphone.shown["serialNumber"]


@sqlite_only
def test_pass_of_a_merged_duplicate_shows_the_survivor(fest, ada, iphone, wallets):
    survivor = fest.person("Ada Quill-Tarn")
    fest.get(f"participants/{survivor['id']}/pass-link")
    fest.post(f"participants/{survivor['id']}/merge", duplicate_id=ada["id"])
    wallets()
    assert iphone.update()
    assert iphone.front["name"] == "Ada Quill-Tarn"
    assert iphone.code in (ada["code"], survivor["code"])


@sqlite_only
def test_web_service_needs_the_passes_own_token_and_forgets_a_phone_that_leaves(
    fest, ada, iphone, apple, wallets, tmp_path
):
    other = IPhone(iphone.client, fest.get(f"participants/{fest.person('Bo')['id']}/wallet/apple.pkpass"), tmp_path)
    latest = f"{iphone.service}/passes/{PASS_TYPE}/{iphone.shown['serialNumber']}"
    for method, url in (("GET", latest), ("POST", iphone.own), ("DELETE", iphone.own)):
        assert [iphone.client.request(method, url, headers=key).status_code for key in ({}, other.key)] == [401, 401]
    for body in ({}, [], {"pushToken": "../../other"}, {"pushToken": 5}):
        assert iphone.client.post(iphone.own, json=body, headers=iphone.key).status_code == 400
    assert iphone.register() == 200
    assert iphone.client.post(f"{iphone.service}/log", json={"logs": ["A line", 5]}).status_code == 200
    assert iphone.client.delete(iphone.own, headers=iphone.key).status_code == 200
    fest.patch(f"participants/{ada['id']}", name="Ada Tarn")
    wallets()
    assert (apple.pushes, iphone.update()) == ([], False)


@sqlite_only
def test_phone_that_apple_no_longer_knows_is_forgotten(fest, ada, iphone, apple, wallets):
    apple.answers.append((410, "Unregistered"))
    fest.patch(f"participants/{ada['id']}", name="Ada Tarn")
    wallets()
    assert iphone.register() == 201


@pytest.mark.parametrize(
    ("trouble", "said"),
    [
        ((429, "TooManyRequests"), "429 TooManyRequests"),
        ((403, "BadCertificate"), "403 BadCertificate"),
        (HANG, "No answer"),
    ],
)
def test_failed_push_is_shown_and_tried_again(
    fest, ada, iphone, apple, wallets, at, organiser, monkeypatch, trouble, said
):
    with monkeypatch.context() as patch:
        patch.setattr(client, "TIMEOUT_SECONDS", 0.5 if trouble == HANG else 15)
        apple.answers.append(trouble)
        fest.post(f"participants/{ada['id']}/cancel")
        assert (wallets(), wallets(), apple.pushes) == (1, 0, [])
    words = organiser.get(f"{fest.pages}/wallets").words
    assert "1 wallet pass is out of date" in words
    assert f"Ada Quill Apple Wallet {said}" in words
    if trouble == HANG:
        organiser.post(f"{fest.pages}/wallets/retry")
    else:
        at("Fri 12:01")
    assert (wallets(), apple.pushes) == (1, ["phone"])
    assert "out of date" not in organiser.get(f"{fest.pages}/wallets").words


@sqlite_only
def test_pass_is_in_the_language_of_whoever_added_it_also_after_an_update(app, fest, ada, wallets, tmp_path):
    visitor = Visitor(app).client
    answer = visitor.get(f"{ada['page']}/wallet/apple.pkpass", headers={"Accept-Language": "de"})
    phone = IPhone(visitor, answer, tmp_path)
    phone.register()
    fest.patch(f"participants/{ada['id']}", days=["2027-07-17"])
    assert phone.update() is True
    assert "Juli" in phone.front["days"]
