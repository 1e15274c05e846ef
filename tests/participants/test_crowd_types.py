import re
from pathlib import Path

import pytest

from portal.badges.contents import badges_for
from portal.badges.layouts import Box, Layout
from portal.badges.marks import _fill_colour
from portal.core.db.database import db
from portal.festivals.colours import contrast
from portal.festivals.models import Festival
from portal.participants.crowd_looks import SHADES, CrowdColour


def add_crowd_type(fest, name="Press", **more):
    return fest.post(
        "groups",
        **{"name": name, "kind": "crowd_type", "base_type": "guest", "colour": "blue", "icon": "camera"} | more,
    )


def type_of(fest, person):
    shown = fest.get(f"participants/{person['id']}")
    return shown["participant_type"], shown["crowd_type_id"], shown["group_ids"]


def test_crowd_type_gives_its_base_type_and_what_its_rules_give(fest):
    press, pit = add_crowd_type(fest), fest.item("Photo pit")
    fest.rule(pit, press)
    fest.rule(fest.item("Crew meal"), "all_crew")

    for person in (fest.person(crowd_type_id=press["id"]), fest.person(group_ids=[press["id"]])):
        assert (person["participant_type"], person["crowd_type_id"], person["group_ids"]) == (
            "guest",
            press["id"],
            [press["id"]],
        )
        assert [each["entitlement_item_id"] for each in fest.held(person)] == [pit["id"]]
    assert len(fest.all("participants", crowd_type_id=press["id"], participant_type="guest")) == 2


def test_choosing_a_crowd_type_ends_the_others_and_joining_one_does_not(fest):
    press, helpers = add_crowd_type(fest)["id"], add_crowd_type(fest, "Helpers", base_type=None)["id"]
    ada = fest.person(crowd_type_id=press)

    fest.post(f"groups/{helpers}/members", add=[ada["id"]])
    assert type_of(fest, ada) == ("guest", helpers, [press, helpers])
    fest.patch(f"participants/{ada['id']}", role="Writer")
    assert type_of(fest, ada) == ("guest", helpers, [press, helpers])
    fest.post(f"groups/{helpers}/members", remove=[ada["id"]])
    assert type_of(fest, ada) == ("guest", press, [press])
    fest.post("participants/bulk", participant_ids=[ada["id"]], set={"crowd_type_id": helpers})
    assert type_of(fest, ada) == ("guest", helpers, [helpers])
    fest.patch(f"participants/{ada['id']}", crowd_type_id=None, participant_type="crew")
    assert type_of(fest, ada) == ("crew", None, [])


def test_people_follow_a_group_that_becomes_or_stops_being_a_crowd_type(fest):
    group = fest.group("Stallholders", "tag")
    ada, path = fest.person(group_ids=[group["id"]]), f"groups/{group['id']}"

    fest.patch(path, 422, colour="red")
    fest.patch(path, kind="crowd_type", colour="red")
    assert type_of(fest, ada)[1] == group["id"]
    assert fest.patch(path, kind="tag")["colour"] is None
    assert type_of(fest, ada)[1] is None
    fest.patch(path, kind="crowd_type")
    fest.delete(path)
    assert type_of(fest, ada) == ("crew", None, [])


@pytest.mark.sqlite_only
def test_survivor_keeps_their_type_and_a_stand_in_takes_the_former_one(fest):
    press, bands = add_crowd_type(fest)["id"], add_crowd_type(fest, "Bands", base_type="travel_party")["id"]
    ada, twin = fest.person(crowd_type_id=press), fest.person(crowd_type_id=bands)

    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    assert type_of(fest, ada) == ("guest", press, [press, bands])
    assert type_of(fest, fest.post(f"participants/{ada['id']}/replace", name="Bo")) == ("guest", press, [press, bands])


def test_scan_and_bundle_have_the_crowd_type_within_the_privacy_level(owner):
    fest = owner.running_festival()
    press, gate = add_crowd_type(fest), fest.gate(fest.zone())
    ada = fest.person(crowd_type_id=press["id"])
    shown = {"id": press["id"], "name": "Media", "colour": "blue", "icon": "camera"}
    fest.scan(gate, ada)
    fest.patch(f"groups/{press['id']}", name="Media")

    for level in ("full", "masked"):
        fest.patch("", settings={"pii_level": level})
        bundle = fest.get(f"checkpoints/{gate['id']}/offline-bundle")
        assert fest.scan(gate, ada)["participant"]["crowd_type"] == shown
        assert bundle["crowd_types"][str(bundle["participants"][0]["crowd_type_id"])] == shown
    fest.patch("", settings={"pii_level": "none"})
    bundle = fest.get(f"checkpoints/{gate['id']}/offline-bundle")
    assert (bundle["crowd_types"], bundle["participants"][0].get("crowd_type_id")) == ({}, None)


@pytest.mark.sqlite_only
def test_crowd_type_is_chosen_and_shown_on_the_pages(fest, organiser):
    press = add_crowd_type(fest, "<b>Press</b>")["id"]
    organiser.post(f"{fest.pages}/people/new", name="Ada", participant_type=f"guest:{press}", crowd_type_id="")
    ada, _bo = fest.named("Ada"), fest.person("Bo Tarn", participant_type="guest")
    assert type_of(fest, ada) == ("guest", press, [press])

    for path in (f"people?participant_type=:{press}", f"people/{ada['id']}", f"desk/{ada['id']}", "badges"):
        page = organiser.get(f"{fest.pages}/{path}")
        assert ("crowd-blue" in page.text, "<b>Press" in page.text) == (True, False), path
    assert "Bo Tarn" not in organiser.get(f"{fest.pages}/people?participant_type=:{press}").words
    assert f'value="guest:{press}" selected' in " ".join(
        organiser.get(f"{fest.pages}/people/{ada['id']}/edit").text.split()
    )

    organiser.post(
        f"{fest.pages}/people/{ada['id']}/edit", {"group_ids[]": press}, participant_type="crew", crowd_type_id=""
    )
    assert type_of(fest, ada) == ("crew", None, [])


@pytest.mark.sqlite_only
def test_copy_of_the_festival_has_its_crowd_types(owner, fest):
    add_crowd_type(fest)

    [copied] = owner.festival(copy_of=fest.id).all("groups")

    assert (copied["base_type"], copied["colour"], copied["icon"]) == ("guest", "blue", "camera")


def test_every_colour_carries_white_text_and_is_the_same_on_paper_and_screen():
    styles = (Path(__file__).parents[2] / "static/css/kit/app.css").read_text()

    assert dict(re.findall(r"\.crowd-(\w+) \{ background: (#\w+)", styles)) == SHADES
    assert all(contrast(SHADES[colour], "#ffffff") >= 4.5 for colour in CrowdColour)


@pytest.mark.sqlite_only
def test_list_sets_crowd_types_by_its_columns_or_for_all_and_again_changes_nothing(fest):
    supplier, sponsor = add_crowd_type(fest, "Supplier")["id"], add_crowd_type(fest, "Sponsor")["id"]
    helper = add_crowd_type(fest, "Helper", base_type="responder")["id"]
    text = "Name,Type,Crowd type\nAda,supplier,\nBo,Sponsor,\nCy,Crew,Sponsor\nDi,Artist,\nEd,,\n"

    fest.import_list(text, crowd_type_id=helper)

    assert [(each["participant_type"], each["crowd_type_id"], each["fields"]) for each in fest.all("participants")] == [
        *[("guest", each, {}) for each in (supplier, sponsor, sponsor)],
        ("travel_party", None, {}),
        ("responder", helper, {}),
    ]
    assert fest.import_list(text, crowd_type_id=helper)["unchanged"] == 5


@pytest.mark.sqlite_only
def test_badge_has_the_name_and_the_colour_of_the_crowd_type(app, fest):
    ada = fest.person(crowd_type_id=add_crowd_type(fest)["id"])
    layout = Layout(width=80, height=50)
    band = Box(kind="band", x=0, y=0, width=80, height=10, fill_by="type")

    with app.test_request_context():
        [badge], _left_out = badges_for(db.session.get_one(Festival, fest.id), [ada["id"]])

    assert (badge.values["type"], badge.values["crowd_type"]) == ("Press", "Press")
    assert _fill_colour(layout, band, badge) == SHADES[CrowdColour.BLUE]
