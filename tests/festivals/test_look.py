"""A festival's colour and logo on its pages."""

import html
import io
import json
import re
from itertools import product

import pytest
from PIL import Image

from portal.festivals.colours import DARK_CARD, WHITE, contrast, shades_of
from tests.support.pages import Visitor


def logo():
    Image.new("RGB", (900, 300), "orange").save(picture := io.BytesIO(), "JPEG")
    return {"logo": ("logo.jpg", picture.getvalue())}


def look_in(page):
    shades, image = re.search(r'data-shades="([^"]*)"', page.text), re.search(r'src="(/logos/[^"]*)"', page.text)
    return shades and json.loads(html.unescape(shades[1]))["fill"], image and image[1]


def test_contrast_is_that_of_wcag():
    assert (contrast("#000000", WHITE), round(contrast("#767676", WHITE), 2)) == (21, 4.54)


def test_every_colour_gives_readable_text_in_light_and_dark():
    for channels in product((0, 51, 119, 170, 221, 255), repeat=3):
        shades = shades_of(colour := "#" + bytes(channels).hex())
        text_on_ground = [
            (shades.on_fill, shades.fill),
            (shades.on_fill_in_the_dark, shades.fill_in_the_dark),
            (WHITE, shades.accent),
            (WHITE, shades.accent_in_the_dark),
            (shades.link, WHITE),
            (shades.link_in_the_dark, DARK_CARD),
            ("#a9a9b6", shades.menu),
        ]
        assert min(contrast(*pair) for pair in text_on_ground) >= 4.5, colour
        assert min(contrast(each, DARK_CARD) for each in (shades.fill_in_the_dark, shades.accent_in_the_dark)) >= 3


def test_the_look_is_on_the_festivals_own_and_public_pages_and_in_its_copy(app, fest, organiser):
    colour, url = look_in(organiser.post(f"{fest.pages}/settings/look", colour="#ffd400", files=logo()))
    stranger = Visitor(app)
    picture = stranger.get(url)
    assert (colour, Image.open(io.BytesIO(picture.content)).size) == ("#ffd400", (480, 160))
    assert "max-age=31536000" in picture.headers["Cache-Control"]
    public = [
        fest.get(f"participants/{fest.person()['id']}/pass-link"),
        fest.post("forms", name="Press", status="open"),
        fest.post("allocation-links", group_id=fest.group()["id"]),
    ]
    assert [look_in(stranger.get(each["url"])) for each in public] == [(colour, url)] * 3
    assert look_in(organiser.get(fest.owner.festival(copy_of=fest.id).pages)) == (colour, url)
    assert look_in(organiser.get(fest.owner.festival().pages)) == (None, None)


@pytest.mark.sqlite_only
def test_a_festival_has_the_organisations_look_until_it_has_its_own(fest, organiser):
    usual = look_in(organiser.post(f"{fest.pages}/mail/look", colour="#0b7285", files=logo()))
    assert usual[0] == "#0b7285"
    own = look_in(organiser.post(f"{fest.pages}/settings/look", colour="#ffd400", files=logo()))
    assert not set(own) & set(usual)
    assert fest.get("mail-look")["colour"] == "#0b7285"
    assert look_in(organiser.post(f"{fest.pages}/settings/look", usual_colour="true", remove_logo="true")) == usual


@pytest.mark.sqlite_only
def test_what_is_no_colour_or_no_picture_is_refused(fest, organiser):
    path = f"{fest.pages}/settings/look"
    assert "Enter a colour like" in organiser.post(path, colour="red;x", expect=422).words
    page = organiser.post(path, colour="#ffd400", files={"logo": ("logo.svg", b"<svg/>")}, expect=422)
    assert "logo.svg is not a JPEG, PNG, WebP or HEIC picture." in page.words
    assert look_in(organiser.get(path)) == (None, None)
    organiser.get(f"/logos/{'0' * 32}.png", 404)
