import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from portal.badges import printing, rendering
from portal.badges.models import PrintedBadge
from portal.badges.presets import Preset
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.setup import reload
from portal.participants import cancelling
from tests.support.badges import box, image, send, template
from tests.support.pdfs import codes_in, colour_at, pictures, printed, texts

pytestmark = pytest.mark.sqlite_only


def test_badge_shows_name_affiliation_role_and_passes_and_its_code_scans(fest):
    ada = fest.person(affiliation="Stage", role="Sound engineer")
    fest.give(ada, fest.pass_for(fest.zone(), "Backstage"))
    fest.give(ada, fest.item("Lunch"))
    pdf, _ = printed(fest)
    [text] = texts(pdf)
    assert all(words in text for words in ("Testival", "Ada Quill", "Stage · Sound engineer", "BACKSTAGE"))
    assert "lunch" not in text.lower()
    assert codes_in(pictures(pdf)[0]) == [ada["code"]]


@pytest.mark.parametrize("preset", Preset)
def test_each_code_is_its_own_persons_on_every_paper_and_across_chunks(fest, preset, monkeypatch):
    monkeypatch.setattr(printing, "CHUNK", 2)
    people = [fest.person(f"Person {letter}") for letter in "VWXYZ"]
    codes = [person["code"] for person in people]
    fest.post("badge-templates", name="Ours", preset=preset, is_default=True)
    pdf, _ = printed(fest, backs=False)
    assert [codes_in(picture) for picture in pictures(pdf)] == [[code] for code in codes]
    assert all(person["name"] in text for person, text in zip(people, texts(pdf), strict=True))
    for sheet in ("a4", "letter"):
        pages = pictures(printed(fest, sheet=sheet, backs=False, bleed=2)[0], 150)
        assert sorted(code for page in pages for code in codes_in(page)) == sorted(codes)


def test_someone_without_a_good_credential_is_listed_as_skipped(fest):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    fest.delete(f"credentials/{bo['credentials'][0]['id']}")
    _, result = printed(fest, participant_ids=[ada["id"], bo["id"]])
    assert (result["printed"], result["skipped"]) == (1, [{"participant_id": bo["id"], "name": "Bo Tarn"}])
    assert "active credential" in fest.finish(fest.post("badges", participant_ids=[bo["id"]]), "failed")["error"]
    assert "Bo Tarn" in fest.post(f"participants/{bo['id']}/badge", 409)["detail"]


def test_nobody_to_print_is_refused_at_once(fest):
    assert "nobody" in fest.post("badges", 422)["detail"]


def test_run_can_be_filtered_and_sorted(fest):
    template(fest, box("text", text="{name}"))
    bar, stage = fest.group("Bar"), fest.group("Stage")
    ada, bo = fest.person("Ada", group_ids=[stage["id"]]), fest.person("Bo", participant_type="guest")
    cy = fest.person("Cy", group_ids=[bar["id"]])
    assert texts(printed(fest, sort="group")[0]) == ["Cy", "Ada", "Bo"]
    assert texts(printed(fest, participant_type="crew")[0]) == ["Ada", "Cy"]
    assert texts(printed(fest, group_id=bar["id"])[0]) == ["Cy"]
    assert texts(printed(fest, participant_ids=[cy["id"], ada["id"]])[0]) == ["Cy", "Ada"]
    assert texts(printed(fest, participant_ids=[cy["id"], bo["id"]], sort="name")[0]) == ["Bo", "Cy"]


def test_only_new_and_changed_badges_are_printed_again(fest):
    template(fest, box("text", text="{name} · {role}", width=80), box("photo", y=30))
    ada, bo, cy = fest.person("Ada"), fest.person("Bo"), fest.person("Cy")
    printed(fest)
    assert "up to date" in fest.finish(fest.post("badges", only="changed"), "failed")["error"]
    fest.patch(f"participants/{ada['id']}", role="Rigger")
    fest.patch(f"participants/{bo['id']}", phone="12345678")
    send(fest, f"participants/{cy['id']}/photo", image())
    fest.person("Di")
    assert texts(printed(fest, only="unprinted")[0]) == ["Di D"]
    assert texts(printed(fest, only="changed")[0]) == ["Ada · Rigger A", "Cy"]


def test_one_click_prints_the_same_code_and_counts_as_printed(fest, organiser):
    ada, _bo = fest.person(), fest.person("Bo Tarn")
    for _ in range(2):
        pdf = organiser.post(f"{fest.pages}/people/{ada['id']}/badge").content
        assert codes_in(pictures(pdf)[0]) == [ada["code"]]
    assert "1 of 2 printed" in organiser.get(f"{fest.pages}/badges").words


def test_failed_run_says_why_and_marks_nobody(fest, organiser):
    fest.person()
    assert "only 4 places" in fest.finish(fest.post("badges", sheet="a4", start_at=5), "failed")["error"]
    page = organiser.get(f"{fest.pages}/badges").words
    assert "0 of 1 printed" in page
    assert "Failed A sheet of these badges has only 4 places" in page


def test_run_cancelled_midway_stops_and_marks_nobody(fest, organiser, monkeypatch):
    fest.person(), fest.person("Bo Tarn")
    monkeypatch.setattr(printing, "CHUNK", 1)
    started, draw, drawn = fest.post("badges"), rendering.Canvas.draw, []

    def cancel_then_draw(canvas, badges):
        drawn.append(badges)
        with ThreadPoolExecutor() as elsewhere:
            elsewhere.submit(fest.post, f"badges/{started['job_id']}/cancel", 204).result()
        return draw(canvas, badges)

    monkeypatch.setattr(rendering.Canvas, "draw", cancel_then_draw)
    assert (fest.finish(started, "failed")["result"], len(drawn)) == ({"cancelled": True}, 1)
    fest.post(f"badges/{started['job_id']}/cancel", 409)
    page = organiser.get(f"{fest.pages}/badges").words
    assert "0 of 2 printed" in page
    assert "Cancelled" in page


def test_not_yet_printed_is_counted_for_each_template(fest, organiser):
    template(fest, box("text", text="Badge {name}", width=80))
    parking = template(fest, box("text", text="Parking {name}", width=80), is_default=False)["id"]
    ada, _bo = fest.person("Ada"), fest.person("Bo")
    printed(fest, template_id=parking, participant_ids=[ada["id"]])
    assert "0 of 2 printed" in organiser.get(f"{fest.pages}/badges").words
    assert texts(printed(fest, only="unprinted")[0]) == ["Badge Ada", "Badge Bo"]
    assert texts(printed(fest, only="unprinted", template_id=parking)[0]) == ["Parking Bo"]
    assert "up to date" in fest.finish(fest.post("badges", only="changed"), "failed")["error"]


def test_badge_printed_before_templates_were_told_apart_counts_as_their_own(app, fest):
    template(fest, box("text", text="{name}"))
    parking = template(fest, box("text", text="P {name}"), is_default=False)["id"]
    ada, _bo = fest.person("Ada"), fest.person("Bo")
    with app.app_context(), work.unit_of_work():
        db.session.add(PrintedBadge(participant_id=ada["id"], fingerprint="", printed_at=clock.now()))
    assert texts(printed(fest, only="unprinted", template_id=parking)[0]) == ["P Ada", "P Bo"]
    assert texts(printed(fest, only="unprinted")[0]) == ["Bo"]


def test_blocked_and_cancelled_people_are_left_out_and_named(app, fest, organiser):
    template(fest, box("text", text="{name}"))
    bar = {"group_ids": [fest.group()["id"]]}
    fest.person("Ada", **bar)
    bo, cy = fest.person("Bo", status="blocked", **bar), fest.person("Cy", **bar)
    with app.app_context(), work.unit_of_work():
        cancelling.cancel_many(reload(fest.id), {cy["id"]: None})
    job = fest.finish(fest.post("badges", group_id=bar["group_ids"][0]))
    assert texts(fest.get(job["result"]["download_url"]).content) == ["Ada"]
    assert [(each["name"], each["reason"]) for each in job["result"]["skipped"]] == [
        ("Bo", "blocked"),
        ("Cy", "cancelled"),
    ]
    words = organiser.get(f"{fest.pages}/jobs/{job['id']}").words
    assert "as they are blocked: Bo Left out, as they are cancelled: Cy" in words
    assert "Blocked or cancelled: Bo" in fest.finish(fest.post("badges", participant_ids=[bo["id"]]), "failed")["error"]
    assert fest.post(f"participants/{bo['id']}/badge", 409)["code"] == "nothing_to_print"


def test_run_can_be_sorted_by_surname(fest, organiser):
    template(fest, box("text", text="{name}", width=80))
    fest.person(None, first_name="Ada", last_name="Zorn"), fest.person(None, first_name="Zoe", last_name="Abel")
    assert texts(printed(fest, sort="last_name")[0]) == ["Zoe Abel", "Ada Zorn"]
    assert re.search(r'value="last_name"\s+selected', organiser.get(f"{fest.pages}/badges").text)


def test_default_badge_has_the_photo_and_says_what_an_applicant_came_as(fest):
    ada = fest.person(participant_type="responder", group_ids=[fest.group("Press", "form")["id"]])
    fest.person("Bo Tarn", participant_type="responder")
    fest.person("Cy Vale", group_ids=[fest.group("Volunteer", "crowd_type")["id"]])
    send(fest, f"participants/{ada['id']}/photo", image("white"))
    pdf, _ = printed(fest)
    assert [text.split()[-1] for text in texts(pdf)] == ["PRESS", "ACCREDITED", "VOLUNTEER"]
    assert [colour_at(pdf, 60, 16, page) for page in (0, 1)] == ["#ffffff", "#171327"]


def test_button_does_not_say_everyone_when_a_group_is_chosen(fest, organiser):
    fest.person()
    page = organiser.post(f"{fest.pages}/badges", expect=422, group_id=fest.group()["id"])
    assert "Print those chosen" in page.words
    assert "Print everyone" not in page.words
