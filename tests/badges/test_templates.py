import html
import json

import pytest

from portal.badges.presets import Preset
from tests.support.badges import box, image, send, template
from tests.support.pdfs import colour_at, printed, texts


def warnings(organiser, fest, layout):
    return " ".join(organiser.post(f"{fest.pages}/badges/preview", layout=json.dumps(layout)).json()["warnings"])


def test_group_counts_before_type_and_type_before_the_default(fest):
    bar = fest.group()
    template(fest, box("text", text="former"))
    usual = template(fest, box("text", text="usual"))
    template(fest, box("text", text="guest"), is_default=False, participant_types=["guest"])
    by_group = template(fest, box("text", text="bar"), is_default=False, group_ids=[bar["id"]])
    fest.person("A"), fest.person("B", participant_type="guest")
    fest.person("C", participant_type="guest", group_ids=[bar["id"]])
    assert texts(printed(fest)[0]) == ["usual", "guest", "bar"]
    assert texts(printed(fest, template_id=usual["id"])[0]) == ["usual"] * 3
    fest.delete(f"groups/{bar['id']}")
    renamed = fest.patch(f"badge-templates/{by_group['id']}", name="Spare")
    assert (renamed["group_ids"], renamed["layout"]) == ([], by_group["layout"])


def test_missing_field_leaves_no_stray_words(fest):
    template(fest, box("text", text="{affiliation} · {role}\nDiet: {field:Diet}", width=80))
    fest.person("A", role="Rigger")
    fest.person("B", affiliation="Stage", role="Rigger", fields={"Diet": "vegan"})
    assert texts(printed(fest)[0]) == ["Rigger", "Stage · Rigger Diet: vegan"]


def test_zones_and_days_are_those_that_the_passes_open(fest):
    template(fest, box("zones", width=80), box("days", y=30, width=80))
    backstage = fest.zone("Backstage")
    fest.zone("Bar", parent_zone_id=backstage["id"]), fest.zone("Green room")
    weekend = fest.schedule(valid_from="2027-07-17")
    fest.give(fest.person(), fest.pass_for(backstage), entitlement_schedule_id=weekend["id"])
    fest.person("Bo")
    assert texts(printed(fest)[0]) == ["BA BA2 Sat 17 Sun 18", ""]


def test_pass_for_fewer_days_than_the_badge_says_which(fest):
    template(fest, box("text", text="{passes}", width=80))
    ada, sunday = fest.person(), fest.schedule(valid_from="2027-07-18")
    site, backstage = (fest.item(name, "access", zone_ids=[fest.zone(name)["id"]]) for name in ("Site", "Backstage"))
    fest.give(ada, site)
    fest.give(ada, backstage, entitlement_schedule_id=sunday["id"])
    assert texts(printed(fest)[0]) == ["Site · Backstage (Sun 18)"]


def test_bands_artwork_logo_and_photo_are_printed(fest):
    bar = fest.group()
    artwork = send(fest, "badge-images", image("yellow"))["id"]
    logo = send(fest, "badge-images", image((0, 0, 0, 0), mode="RGBA"))["id"]
    boxes = [
        box("band", fill_by="type"),
        box("band", 30, fill_by="group"),
        box("photo", 0, 30),
        box("logo", 30, 30, image_id=logo),
    ]
    colours = [{"group_id": bar["id"], "colour": "#00ff00"}]
    template(fest, layout={"front": {"artwork_id": artwork, "boxes": boxes}, "group_colours": colours})
    ada = fest.person(participant_type="guest", group_ids=[bar["id"]])
    send(fest, f"participants/{ada['id']}/photo", image("black"))
    pdf, _ = printed(fest)
    seen = [colour_at(pdf, *at) for at in [(15, 15), (45, 15), (15, 45), (45, 45), (75, 55)]]
    assert seen == ["#0b7285", "#00ff00", "#000000", "#ffff00", "#ffff00"]


@pytest.mark.parametrize(
    ("bad", "why"),
    [
        (box("text", x=70), "past the edge"),
        (box("text", text="{nmae}"), "no placeholder {nmae}"),
        (box("text", colour="red; background: url(x)"), "colour"),
        (box("text", font="x.ttf"), "font"),
        (box("logo", src="logo.png"), "src"),
    ],
)
def test_layout_that_cannot_be_printed_is_refused(fest, bad, why):
    assert why in template(fest, bad, expect=422)["detail"]


def test_picture_of_another_festival_is_refused(fest, owner):
    theirs = send(owner.festival(), "badge-images", image())
    assert list(template(fest, box("logo", image_id=theirs["id"]), expect=422)["errors"]) == ["layout"]


@pytest.mark.parametrize("preset", Preset)
def test_preset_draws_no_warning(fest, organiser, preset):
    assert warnings(organiser, fest, fest.post("badge-templates", name="Ours", preset=preset)["layout"]) == ""


@pytest.mark.parametrize(
    ("boxes", "why"),
    [
        ([], "no code"),
        ([box("qr", width=12)], "too small"),
        ([box("code128")], "too narrow"),
        ([box("qr"), box("text", 28, text="Hello")], "quiet zone"),
        ([box("band", fill="#000000"), box("qr")], "quiet zone"),
        ([box("qr", colour="#bbbbbb")], "contrast"),
        ([box("qr", colour="#ffffff", fill="#000000")], "contrast"),
    ],
)
def test_designer_warns_of_a_code_that_will_not_scan(fest, organiser, boxes, why):
    assert why in warnings(organiser, fest, {"width": 80, "height": 60, "front": {"boxes": boxes}})


@pytest.mark.sqlite_only
def test_designer_warns_of_a_code_that_covers_the_name(fest, organiser):
    layout = {"width": 80, "height": 60, "front": {"boxes": [box("text", text="{name}"), box("qr", 10)]}}
    assert "covers the text “{name}”" in warnings(organiser, fest, layout)
    url = f"{fest.pages}/badges/templates/{template(fest)['id']}"
    assert "covers the text “{name}”" in organiser.post(url, layout=json.dumps(layout)).words


@pytest.mark.sqlite_only
def test_refused_save_keeps_the_edits_and_names_the_box_in_words(fest, organiser):
    layout = {"width": 80, "height": 60, "front": {"boxes": [box("qr"), box("text", 40, text="Hi {nmae}")]}}
    url = f"{fest.pages}/badges/templates/{template(fest)['id']}"
    page = organiser.post(url, expect=422, layout=json.dumps(layout))
    assert "In the text “Hi {nmae}” on the front: There is no placeholder {nmae}." in page.words
    assert "boxes.1" not in page.words
    assert json.dumps(layout) in html.unescape(page.text)
    assert "no placeholder {nmae}" in warnings(organiser, fest, layout)


@pytest.mark.sqlite_only
def test_zone_is_printed_only_if_one_of_its_gates_admits_the_person(fest):
    template(fest, box("zones", width=80))
    site = fest.zone("Site")
    green_room = fest.zone("Green room", parent_zone_id=site["id"], code="G1")
    fest.zone("Backstage", parent_zone_id=site["id"], restricted=True)
    crew, artist = fest.pass_for(site), fest.pass_for(site, "Artist")
    fest.patch(f"checkpoints/{fest.gate(green_room)['id']}", entitlement_item_ids=[artist["id"]])
    fest.give(fest.person("A"), crew), fest.give(fest.person("B"), artist)
    assert texts(printed(fest)[0]) == ["SI", "SI G1"]
