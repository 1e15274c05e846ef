"""An application reaches only the person whom it is from."""

import io

import pytest
from PIL import Image

from tests.support.html_forms import form_on
from tests.support.pages import Visitor
from tests.support.registration import add_form, decide, letters_to, respond, responses

DESK, DIET, PHOTO = "desk@example.org", {"label": "Diet"}, {"label": "Photo", "field_type": "photo"}


def send(app, form, name, email=DESK, **typed):
    picture = io.BytesIO()
    Image.new("RGB", (60, 80), "red").save(picture, "PNG")
    Visitor(app).post(form["url"], typed, files={"photo": ("me.png", picture.getvalue())}, name=name, email=email)


def confirm(app, fest, email=DESK):
    return Visitor(app).post(f"{letters_to(app, fest, email)[-1].url}/confirm")


def test_another_name_on_an_accepted_address_is_a_second_application(app, fest):
    form = add_form(fest, PHOTO)
    decide(fest, form, respond(fest, form, "Desk One", email=DESK, phone="41234567"), "accepted")
    before = fest.named("Desk One")
    send(app, form, "Desk Two", phone="99999999")
    assert "We have your application" in confirm(app, fest).words
    assert [(each["name"], each["status"]) for each in responses(fest, form)] == [
        ("Desk One", "accepted"),
        ("Desk Two", "pending"),
    ]
    assert fest.named("Desk One") == before


def test_accepting_someone_on_a_listed_persons_address_adds_a_new_person(app, fest):
    ann, form = fest.person("Ann Lee", email=DESK, phone="41234567"), add_form(fest)
    decide(fest, form, respond(fest, form, "Zed Roe", email=DESK, phone="99999999"), "accepted")
    zeds_pass = fest.get(f"participants/{fest.named('Zed Roe')['id']}/pass-link")["url"]
    assert letters_to(app, fest, DESK)[-1].url == zeds_pass
    assert fest.named("Ann Lee") == ann


def test_application_under_a_name_that_was_corrected_by_hand_finds_the_person(fest):
    ada, form = fest.person("Ada Smiht", email=DESK), add_form(fest, auto_accept=True)
    fest.patch(f"participants/{ada['id']}", name="Ada Smith")
    first = respond(fest, form, "Ada Smiht", email=DESK)
    assert (first["participant_id"], respond(fest, form, "Ada Smith", email=DESK)["id"]) == (ada["id"], first["id"])


def test_listed_person_joins_the_forms_group_only_once_the_address_is_confirmed(app, fest):
    form = add_form(fest)
    Visitor(app).post(form["url"], name="Ada Quill", email=DESK)
    fest.person("Ada Quill", email=DESK)
    decide(fest, form, responses(fest, form)[0], "accepted")
    assert fest.named("Ada Quill")["group_ids"] == []
    assert "You are in" in confirm(app, fest).words
    assert fest.named("Ada Quill")["group_ids"] == [form["group_id"]]


def test_photo_outlasts_a_rejection(app, fest):
    form = add_form(fest, PHOTO)
    send(app, form, "Ada Quill")
    for status in ("accepted", "rejected", "accepted"):
        decide(fest, form, responses(fest, form)[0], status)
    assert fest.get(fest.named("Ada Quill")["photo_url"]).headers["Content-Type"] == "image/jpeg"


@pytest.mark.parametrize(("approved", "diet", "subject"), [("true", "Fish", "saved"), ("false", "Vegan", "declined")])
def test_changes_to_an_accepted_application_wait_for_a_review(app, fest, organiser, approved, diet, subject):
    form = add_form(fest, DIET, PHOTO, auto_accept=True)
    sent = respond(fest, form, "Ada Quill", email=DESK, answers={"diet": "Vegan"})
    assert respond(fest, form, "Ada Quill", email=DESK, answers={"diet": "Vegan"})["changes"] is None
    send(app, form, "ada quill", **{"answers.diet": "Fish"})
    assert "will look at your changes" in confirm(app, fest).words
    assert (fest.named("Ada Quill")["fields"], fest.named("Ada Quill")["photo_url"]) == ({"Diet": "Vegan"}, None)
    assert [each["id"] for each in responses(fest, form, has_changes=True)] == [sent["id"]]
    assert "Changes to review 1" in organiser.get(f"{fest.pages}/forms/{form['id']}").words
    page = organiser.get(f"{fest.pages}/forms/{form['id']}/responses/{sent['id']}")
    assert "Diet Vegan → Fish" in page.words
    form_on(page, "/changes").send(organiser, approved=approved)
    ada = fest.named("Ada Quill")
    assert (ada["fields"], bool(ada["photo_url"])) == ({"Diet": diet}, approved == "true")
    assert [each["name"] for each in fest.all("participants", q=diet)] == ["Ada Quill"]
    assert subject in letters_to(app, fest, DESK)[-1].subject
    fest.patch(f"forms/{form['id']}/responses/{sent['id']}", 409, changes="approved")


@pytest.mark.parametrize("typed", [{"name": "Mal Rook"}, {"name": "M. R.", "phone": "+47 412 34 567"}])
def test_application_like_a_deleted_blocked_person_waits_and_is_not_told_why(app, fest, organiser, typed):
    mal = fest.person("Mal Rook", email="mal@example.org", phone="41234567", status="blocked")
    fest.delete(f"participants/{mal['id']}")
    form = add_form(fest, auto_accept=True)
    Visitor(app).post(form["url"], typed, email=DESK)
    [waiting], [letter] = responses(fest, form), letters_to(app, fest, DESK)
    assert (waiting["status"], fest.all("participants")) == ("pending", [])
    assert "block" not in letter.text + Visitor(app).get(letter.url).words
    assert decide(fest, form, waiting, "accepted", 409)["code"] == "participant_blocked"
    page = organiser.get(f"{fest.pages}/forms/{form['id']}/responses/{waiting['id']}")
    assert "of a blocked person" in page.words
    fest.patch(f"forms/{form['id']}/responses/{waiting['id']}", status="accepted", despite_blocks=True)
    assert fest.named(typed["name"])["status"] == "active"


def test_blocked_persons_name_and_contact_together_cannot_be_accepted(app, fest):
    fest.person("Mal Rook", phone="41234567", status="blocked")
    form = add_form(fest, auto_accept=True)
    waiting = respond(fest, form, "Mal Rook", email=DESK, phone="41234567")
    fest.patch(f"forms/{form['id']}/responses/{waiting['id']}", 409, status="accepted", despite_blocks=True)


def test_only_an_organiser_lets_a_cancelled_person_back_in(fest):
    ada, form = fest.person("Ada Quill", email=DESK), add_form(fest, auto_accept=True)
    fest.post(f"participants/{ada['id']}/cancel")
    waiting = respond(fest, form, "Ada Quill", email=DESK)
    assert (waiting["status"], fest.named("Ada Quill")["cancelled"]) == ("pending", True)
    decide(fest, form, waiting, "accepted")
    assert fest.named("Ada Quill")["cancelled"] is False
