from portal.jobs.runner import run_waiting_jobs
from tests.support.clock import oslo
from tests.support.pages import Visitor
from tests.support.registration import add_form, decide, letters_to, respond, responses

SKILLS = {"label": "Skills", "field_type": "tag_picker", "options": ["First aid", "Driving"]}
SHIRT = {"label": "Shirt size", "field_type": "select", "options": ["S", "M"], "required": True}


def test_accepting_adds_the_person_with_their_answers_and_the_rules_fire(app, fest):
    form = add_form(fest, SHIRT, SKILLS)
    tag = next(each for each in fest.all("groups", kind="tag") if each["name"] == "First aid")
    fest.rule(fest.item("Lunch"), {"criteria_type": "public_form", "criteria_model_id": form["group_id"]})
    fest.rule(fest.item("Kit"), tag)
    sent = respond(fest, form, expect=201, answers={"shirt_size": "M", "Skills": ["First aid"], "Town": "Bodø"})
    assert (sent["status"], sent["participant_id"], fest.all("participants")) == ("pending", None, [])
    ada = fest.get(f"participants/{decide(fest, form, sent, 'accepted')['participant_id']}")
    assert ada["fields"] == {"Shirt size": "M", "Skills": ["First aid"], "Town": "Bodø"}
    assert (ada["participant_type"], len(fest.held(ada))) == ("responder", 2)
    received, accepted = letters_to(app, fest, "ada@example.org")
    assert "We have your application" in received.subject
    assert "Lunch" in Visitor(app).get(accepted.url).words
    decide(fest, form, sent, "rejected")
    assert fest.all("participants") == []


def test_someone_on_the_list_is_linked_and_stays_when_rejected(fest):
    ada, form = fest.person("Ada", email="ADA@example.org"), add_form(fest, auto_accept=True)
    sent = respond(fest, form)
    assert (sent["status"], sent["participant_id"]) == ("accepted", ada["id"])
    assert respond(fest, form)["id"] == sent["id"]
    decide(fest, form, sent, "rejected")
    assert [(each["name"], each["participant_type"], each["group_ids"]) for each in fest.all("participants")] == [
        ("Ada", "crew", [])
    ]
    assert respond(fest, form)["status"] == "rejected"


def test_refusal_has_a_reason_a_message_and_a_next_step(fest):
    form = add_form(fest, visibility="private", capacity=0, deadline=oslo("Thu 12:00").isoformat())
    refusal = respond(fest, form, expect=403)
    assert (refusal["eligible"], refusal["reason"]) == (False, "rsvp_deadline_passed")
    assert (refusal["next_step"], "deadline" in refusal["message"]) == ("REQUEST_INVITATION", True)
    assert respond(fest, form, "Boss", email=fest.owner.email)["status"] == "pending"
    fest.post(f"forms/{form['id']}/invitations", email="Ada@example.org")
    decide(fest, form, respond(fest, form), "withdrawn")
    assert respond(fest, form, expect=403)["reason"] == "rsvp_deadline_passed"
    fest.person("Bo", email="bo@example.org", status="blocked")
    fest.post(f"forms/{form['id']}/invitations", email="bo@example.org")
    assert respond(fest, form, "Bo", 403)["reason"] == "blocked"


def test_tiers_open_in_their_windows_and_fill_up(fest, at):
    form = add_form(fest)
    tier = fest.post("form-tiers", form_id=form["id"], name="Early", places=1, opens_at=oslo("Sat 10:00").isoformat())
    assert respond(fest, form, expect=403)["message"] == "The next places open on Sat 17 Jul 10:00."
    at("Sat 10:00")
    assert respond(fest, form)["tier_id"] == tier["id"]
    assert respond(fest, form, "Bo", 403)["reason"] == "event_full"


def test_freed_place_is_held_for_the_next_in_line_until_the_offer_runs_out(app, fest, at):
    form = add_form(fest, capacity=1, waitlist=True, auto_accept=True)
    ada = respond(fest, form)
    assert respond(fest, form, "Bo", 403)["next_step"] == "JOIN_WAITLIST"
    bo, cy = (respond(fest, form, name, join_waitlist=True) for name in ("Bo", "Cy"))
    assert "number 2 in line" in Visitor(app).get(cy["url"]).words
    decide(fest, form, ada, "rejected")
    assert [each["status"] for each in responses(fest, form)] == ["rejected", "offered", "waitlisted"]
    assert respond(fest, form, "Di", 403)["reason"] == "event_full"
    at("Sun 12:01")
    with app.app_context():
        run_waiting_jobs()
    assert "run out" in Visitor(app).post(f"{bo['url']}/take").words
    assert "You are in" in Visitor(app).post(f"{letters_to(app, fest, 'cy@example.org')[-1].url}/take").words
    assert [each["name"] for each in fest.all("participants")] == ["Cy"]


def test_organiser_builds_a_form_reviews_in_bulk_and_exports(app, fest, organiser):
    builder = organiser.post(f"{fest.pages}/forms/new", name="Crew", visibility="public").url.path
    [form], base = fest.all("forms"), builder.removesuffix("/questions")
    organiser.post(f"{builder}/shirt_size/add")
    organiser.post(f"{builder}/new", label="Car?", field_type="boolean")
    organiser.post(f"{builder}/new", label="Plate", field_type="text", condition="car=yes", required="true")
    organiser.post(f"{builder}/new", label="Rating", field_type="radio", options="Good\r\nGreat", organiser_only="true")
    assert "depends on an answer" in organiser.post(f"{builder}/plate/move", direction="up").words
    assert "Good\nGreat" in organiser.get(f"{builder}/rating/edit").text
    organiser.post(f"{base}/open")
    ada, bo = respond(fest, form, answers={"car": False, "plate": "X"}), respond(fest, form, "Bo")
    assert ada["answers"] == {"car": False}
    decision = {"ids": [ada["id"], bo["id"]], "status": "accepted", "note": "Bring boots."}
    assert "2 applications accepted" in organiser.post(f"{base}/decide", decision).words
    assert "Bring boots." in letters_to(app, fest, "bo@example.org")[-1].text
    organiser.post(f"{base}/responses/{ada['id']}", {"answers.rating": "Great"})
    assert fest.named("Ada")["fields"] == {"Car?": False, "Rating": "Great"}
    assert all("Great" not in Visitor(app).get(url).text for url in (ada["url"], form["url"]))
    assert "Great" in fest.get("exports/responses.csv", form_id=form["id"]).text
