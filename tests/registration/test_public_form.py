import io
import re

import pytest
from PIL import Image

from tests.support.pages import Visitor
from tests.support.registration import add_form, decide, letters_to, respond, responses

ADA = {"name": "Ada", "email": "ada@example.org"}
DIET = {"label": "Diet"}


@pytest.fixture
def stranger(app):
    return Visitor(app)


def test_mistakes_keep_what_was_typed_and_the_photo(fest, stranger):
    consent = {"label": "Agree", "field_type": "consent", "required": True}
    form = add_form(fest, DIET, consent, {"label": "Photo", "field_type": "photo", "required": True}, auto_accept=True)
    picture = io.BytesIO()
    Image.new("RGB", (60, 80), "red").save(picture, "PNG")
    typed = {"name": "Ada", "email": "ada", "answers.diet": "<Vegan>"}
    assert "is not a JPEG" in stranger.post(form["url"], typed, 422, files={"photo": ("me.txt", b"text")}).words
    page = stranger.post(form["url"], typed, 422, files={"photo": ("me.png", picture.getvalue())})
    assert all(text in page.text for text in ("&lt;Vegan&gt;", "not an email address", "Tick this"))
    kept = re.search(r'name="kept_photo" value="(\w+)"', page.text)[1]
    stranger.post(form["url"], typed | ADA | {"answers.agree": "yes", "kept_photo": kept})
    assert fest.named("Ada")["photo_url"]


def test_sending_twice_makes_one_response_and_one_mail(app, fest, stranger):
    form = add_form(fest, capacity=1)
    assert all("Thank you" in stranger.post(form["url"], ADA).words for _ in range(2))
    assert (len(responses(fest, form)), len(letters_to(app, fest, ADA["email"]))) == (1, 1)
    assert "Bo" in Visitor(app).post(form["url"], {"name": "Bo", "email": "bo@example.org"}, 403).text


def test_known_address_shows_and_changes_nothing_until_it_is_proved(app, fest, stranger):
    ada = fest.person("Ada Quill", email=ADA["email"], phone="41234567", fields={"Diet": "Vegan"})
    fest.person("Bo", email="bo@example.org", status="blocked")
    form = add_form(fest, DIET, auto_accept=True)
    before, typed = fest.named("Ada Quill"), {"phone": "99999999", "answers.diet": "Meat"}
    senders = {"ada@example.org": "quill, ada", "bo@example.org": "Bo", "new@example.org": "Someone"}
    pages = {stranger.post(form["url"], typed, name=name, email=email).words for email, name in senders.items()}
    assert len(pages) == 1
    assert (fest.named("Ada Quill"), [each["email"] for each in responses(fest, form)]) == (before, ["new@example.org"])
    assert (
        "cannot take your application"
        in Visitor(app).post(f"{letters_to(app, fest, 'bo@example.org')[0].url}/confirm").words
    )
    assert "You are in" in Visitor(app).post(f"{letters_to(app, fest, ADA['email'])[0].url}/confirm").words
    assert "/pass/" in letters_to(app, fest, ADA["email"])[-1].url
    assert "/pass/" not in stranger.get(responses(fest, form, q="ada")[0]["url"]).text
    after = fest.named("Ada Quill")
    assert (after["id"], after["phone"], after["fields"]) == (ada["id"], "99999999", {"Diet": "Meat"})


def test_earlier_response_is_replaced_only_from_the_mailed_link(app, fest, stranger):
    form = add_form(fest, DIET)
    respond(fest, form, answers={"diet": "Vegan"})
    stranger.post(form["url"], ADA | {"answers.diet": "Fish"})
    assert [each["answers"] for each in responses(fest, form)] == [{"diet": "Vegan"}]
    stranger.post(f"{letters_to(app, fest, ADA['email'])[-1].url}/confirm")
    assert [each["answers"] for each in responses(fest, form)] == [{"diet": "Fish"}]
    assert responses(fest, form, status="unconfirmed") == []


def test_person_added_after_an_unproved_application_keeps_their_data(fest, stranger):
    form = add_form(fest, DIET)
    stranger.post(form["url"], ADA | {"phone": "99999999", "answers.diet": "Meat"})
    ada = fest.person("Ada", email=ADA["email"], phone="41234567")
    assert decide(fest, form, responses(fest, form)[0], "accepted")["participant_id"] == ada["id"]
    assert (fest.named("Ada")["phone"], fest.named("Ada")["fields"]) == ("41234567", {})


def test_invitation_is_asked_for_proved_by_its_link_and_works_once(app, fest, organiser, stranger):
    form = add_form(fest, visibility="private")
    assert "Ask for an invitation" in stranger.get(form["url"]).words
    stranger.post(f"{form['url']}/ask", ADA | {"message": "I tap beer"})
    invitations = f"{fest.pages}/forms/{form['id']}/invitations"
    assert "I tap beer" in organiser.get(invitations).words
    organiser.post(invitations, addresses='"Quill, Ada" <ada@example.org>, bo@example.org cy@example.org')
    assert [each["status"] for each in fest.all(f"forms/{form['id']}/invitations")] == ["open"] * 3
    stranger.post(form["url"], ADA, 403)
    link = letters_to(app, fest, ADA["email"])[0].url
    stranger.post(link, ADA | {"email": "bo@example.org"}, 403)
    assert "We have your application" in stranger.post(link, ADA).words
    assert "has been used" in Visitor(app).get(link).words


def test_membership_is_applied_for_and_proved_by_its_link(app, fest, organiser, stranger):
    form = add_form(fest, visibility="members")
    stranger.post(f"{form['url']}/ask", ADA)
    assert respond(fest, form, expect=403)["next_step"] == "JOIN_ORGANIZATION"
    organiser.post(f"{fest.pages}/members", addresses=ADA["email"])
    stranger.post(form["url"], ADA, 403)
    assert "We have your application" in stranger.post(letters_to(app, fest, ADA["email"])[0].url, ADA).words


def test_questionnaire_is_scored_against_its_answers_and_can_be_retried(app, fest, stranger):
    form, exit_ = (
        add_form(fest),
        {"label": "Exit", "field_type": "radio", "options": ["Left", "Up"], "correct": ["Left"]},
    )
    quiz = fest.post("questionnaires", form_id=form["id"], name="Safety", questions=[exit_], max_attempts=2)
    assert "Do the questionnaire" in stranger.get(form["url"]).words
    assert "can try again" in stranger.post(f"{form['url']}/questionnaire", ADA | {"answers.exit": "Up"}).words
    assert "You passed Safety" in stranger.post(f"{form['url']}/questionnaire", ADA | {"answers.exit": "Left"}).words
    Visitor(app).post(form["url"], ADA, 403)
    assert "Thank you" in stranger.post(form["url"], ADA).words
    for answers in ({"exit": "Up"}, {}):
        fest.post(f"questionnaires/{quiz['id']}/submissions", email="bo@example.org", answers=answers)
    fest.post(f"questionnaires/{quiz['id']}/submissions", 409, email="bo@example.org", answers={"exit": "Left"})
    assert respond(fest, form, "Bo", 403)["reason"] == "questionnaire_failed"


def test_organiser_marks_a_questionnaire_and_the_mailed_link_goes_on(app, fest, organiser, stranger):
    form = add_form(fest)
    quiz = fest.post("questionnaires", form_id=form["id"], name="Why", questions=[DIET], scoring="manual")
    assert "are marking" in stranger.post(f"{form['url']}/questionnaire", ADA | {"answers.diet": "Any"}).words
    assert "1 to mark" in organiser.get(f"{fest.pages}/forms/{form['id']}/conditions").words
    [submission] = fest.all(f"questionnaires/{quiz['id']}/submissions")
    assert "Passed" in organiser.post(f"{fest.pages}/submissions/{submission['id']}/mark", status="passed").words
    assert "We have your application" in Visitor(app).post(letters_to(app, fest, ADA["email"])[0].url, ADA).words


def test_one_address_cannot_be_flooded_with_mail(fest, stranger):
    form = add_form(fest)
    for n in range(10):
        stranger.post(form["url"], ADA | {"name": f"Ada {n}"})
    assert "Too many attempts" in stranger.post(form["url"], ADA, 429).words
