"""Bundles and sync for those who have no account: paired phones and public links."""

from tests.support.offline import row
from tests.support.pages import Visitor

SCRIPT = {"HX-Request": "true"}


def test_public_link_gets_masked_names_and_cannot_hand_in_a_scan_by_name(app, fest):
    jane, stranger = fest.person("Jane Doe"), Visitor(app)
    url = fest.post("checkpoints", name="Info", checkpoint_type="scanner", is_public=True)["public_url"]
    sent = stranger.get(f"{url}/bundle")
    assert [person["name"] for person in sent.json()["participants"]] == ["J. D***"]
    assert jane["uuid"] not in sent.text
    answer = stranger.client.post(f"{url}/sync", json={"scans": [row("", person=jane["uuid"]), row(jane)]})
    assert [each["status"] for each in answer.json()["results"]] == ["rejected", "recorded"]
    for wrong in ([], {"scans": 1}, None):
        assert stranger.client.post(f"{url}/sync", json=wrong, headers=SCRIPT).status_code in (415, 422)


def test_device_list_shows_who_is_behind(app, fest, organiser, at):
    own, other, phone = fest.dispenser(), fest.dispenser(), Visitor(app)
    phone.post("/pair", code=fest.post("devices", name="Phone A", checkpoint_ids=[own["id"]])["pairing_code"])

    def listed():
        return organiser.get(f"{fest.pages}/devices").words

    phone.get(f"/device/{other['id']}/bundle", 403)
    phone.get(f"/device/{own['id']}/bundle")
    assert "Behind" not in listed()
    at("Fri 12:10")
    assert "Behind Last in step at 12:00" in listed()
    phone.get(f"/device/{own['id']}/status", waiting=7)
    assert "7 waiting" in listed()
    phone.get(f"/device/{own['id']}/status", waiting=0)
    phone.get(f"/device/{own['id']}/bundle")
    assert "Behind" not in listed()
