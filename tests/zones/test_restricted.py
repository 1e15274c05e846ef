"""Restricted zones, and the codes and descriptions of zones."""

import pytest

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.scanning.admission import zones_opened
from tests.support.offline import bundle

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def zones(fest):
    site = fest.zone("Site")
    backstage = fest.zone("Backstage", parent_zone_id=site["id"], restricted=True, code="BS", description="Behind")
    return site, backstage, fest.zone("Green room", parent_zone_id=backstage["id"])


def test_pass_stops_at_a_restricted_zone_and_its_own_opens_what_lies_inside(fest, zones):
    gates, ada, bo = [fest.gate(zone) for zone in zones], fest.person(), fest.person("Bo Tarn")
    fest.give(ada, fest.pass_for(zones[0], "Site"))
    fest.give(bo, fest.pass_for(zones[1], "Backstage"))
    assert [fest.scan(gate, ada)["headline"] for gate in gates] == ["IN", "NO", "NO"]
    assert [fest.scan(gate, bo)["headline"] for gate in gates] == ["NO", "IN", "IN"]
    assert fest.get(f"zones/{zones[0]['id']}/occupancy")["count"] == 2
    assert [item["name"] for item in bundle(fest, gates[2])["post"]["items"]] == ["Backstage"]


def test_zone_is_opened_only_if_one_of_its_ways_in_accepts_the_pass(app, fest, zones):
    site, backstage, green_room = zones
    everywhere, artist = (fest.pass_for(zone, zone["name"]) for zone in (site, backstage))
    crew = fest.pass_for(backstage, "Crew")
    fest.patch(f"checkpoints/{fest.gate(green_room)['id']}", entitlement_item_ids=[artist["id"]])
    fest.gate(green_room, "Fire exit", direction="out")
    with app.app_context():
        opened = zones_opened(db.session.get(Festival, fest.id))
    assert opened == {
        everywhere["id"]: {site["id"]},
        artist["id"]: {backstage["id"], green_room["id"]},
        crew["id"]: {backstage["id"]},
    }


def test_code_is_short_and_nobody_elses(fest, zones):
    for code in ("bs", "TOO LONG"):
        assert list(fest.post("zones", 422, name="Bar", code=code)["errors"]) == ["code"]
    assert fest.patch(f"zones/{zones[1]['id']}", code="bs")["code"] == "bs"


def test_made_up_code_gives_way_to_a_chosen_one(fest, organiser):
    fest.zone("Backstage")
    fest.zone("Bar", code="BA", restricted=True, description="<b>Open late</b>")
    words = organiser.get(f"{fest.pages}/zones").words
    assert "Backstage BA2" in words
    assert "Bar BA Restricted <b>Open late</b>" in words


def test_copy_and_export_have_the_restriction_the_code_and_the_description(fest, owner, zones):
    copy = owner.festival(copy_of=fest.id)
    [backstage] = copy.all("zones")[0]["children"]
    assert (backstage["restricted"], backstage["code"], backstage["description"]) == (True, "BS", "Behind")
    assert "BS,Behind" in fest.get("exports/zones.csv").text
