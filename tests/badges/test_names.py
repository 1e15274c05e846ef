import csv
import io
import unicodedata
from collections import Counter

import pikepdf
import pytest

from portal.badges.presets import Preset
from tests.support.badges import box, template
from tests.support.cast import SAMPLES
from tests.support.pdfs import ink, pictures, printed, texts

pytestmark = pytest.mark.sqlite_only

HARD = [row["Name"] for row in csv.DictReader(io.StringIO((SAMPLES / "hard-names.csv").read_text("utf-8-sig")))]
SCRIPTS = {
    "Жанна Щукина": "inter",
    "محمد عبد الله": "arabic",
    "שרה כהן": "hebrew",
    "王小明 さくら 김민준": "cjk",
    "สมชาย ใจดี": "thai",
    "प्रिया शर्मा": "devanagari",
}
NAMES = list(dict.fromkeys([*HARD, *SCRIPTS, "W" * 200]))


def letters(text):
    """In any order, as a PDF holds them in the order in which they are drawn."""
    return Counter(char for char in unicodedata.normalize("NFKD", text) if char.isalnum())


@pytest.mark.parametrize("preset", Preset)
def test_every_name_is_whole_and_inside_its_box(fest, preset):
    ids = [fest.person(name)["id"] for name in NAMES]
    layout = fest.post("badge-templates", name="Preset", preset=preset)["layout"]
    [own] = [each for each in layout["front"]["boxes"] if each["text"] == "{name}"]
    template(fest, own, size=(layout["width"], layout["height"]))
    pdf, result = printed(fest, participant_ids=ids)
    assert result["missing_glyphs"] == []
    for name, text, picture in zip(NAMES, texts(pdf), pictures(pdf, 150), strict=True):
        left, top, right, bottom = ink(picture, 150)
        margins = (left - own["x"], top - own["y"], own["x"] + own["width"] - right, own["y"] + own["height"] - bottom)
        assert min(margins) > -0.3, name
        assert letters(text) >= letters(name), name  # Devanagari's conjuncts read back with some extra.


def test_every_script_is_set_in_a_font_that_comes_with_stagedoor(fest):
    template(fest, box("text", text="{name}", width=80, bold=True))
    for name, family in SCRIPTS.items():
        pdf, _ = printed(fest, participant_ids=[fest.person(name)["id"]])
        with pikepdf.open(io.BytesIO(pdf)) as opened:
            parts = [each for each in opened.objects if isinstance(each, pikepdf.Dictionary)]
            used = {str(each.BaseFont) for each in parts if "/BaseFont" in each}
        assert any(family in font for font in used), used
        assert all("badge-" in font for font in used), used


def test_markup_and_placeholders_in_a_name_print_as_text(fest):
    name = "<b>DJ</b> {{7*7}} {code} <img src=x>"
    template(fest, box("text", text="{name}", width=80, size=8))
    fest.person(name)
    assert texts(printed(fest)[0]) == [name]


def test_character_that_no_font_has_is_named_before_printing(fest, organiser):
    fest.person()
    odd = fest.person("Bo \u0378")  # Not assigned by Unicode.
    page = organiser.get(f"{fest.pages}/badges").words
    assert "1 badge would show an empty box" in page
    assert "No font has U+0378. Install" in page
    assert [each["participant_id"] for each in printed(fest)[1]["missing_glyphs"]] == [odd["id"]]


def test_odd_names_and_endless_fields_do_not_stop_a_run(fest):
    template(fest, box("text", text="{name}"), box("text", 40, width=1, height=1, text="{field:Note}"))
    for name in ("\u200d", "\u202eabc", "DJ 🎧", "Z" + "\u0301" * 150, "Last"):
        fest.person(name, fields={"Note": "word " * 2000})
    pdf, result = printed(fest)
    assert (result["printed"], sum(text.startswith("Last") for text in texts(pdf))) == (5, 1)
