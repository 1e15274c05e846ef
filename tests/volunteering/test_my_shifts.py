import re

import pytest
from icalendar import Calendar

from portal.jobs.runner import run_waiting_jobs
from tests.support.clock import oslo
from tests.support.pages import Visitor
from tests.support.registration import action, add_form, claim, letters_to, respond, statuses, volunteer
from tests.support.shifts import add_shift, assign, by_day, hours


@pytest.fixture
def phone(app):
    return Visitor(app)


def test_shift_shows_what_it_earns_and_claiming_gives_it(fest, phone):
    ada, dinner = volunteer(fest), fest.item("Dinner", per_day=True)
    fest.rule(dinner, hours(8))
    shift = add_shift(fest, "Sat 20:00", 8, instructions="Bring boots", coordinator_notes="Keep an eye on Ada")
    offered = phone.get(f"{ada['page']}/open").words
    assert ("+1 Dinner on Sat 17 Jul" in offered, "boots" in offered) == (True, False)
    own = phone.post(f"{ada['page']}/{shift['id']}/claim")
    assert ("+1 Dinner" in own.words, "boots" in own.words) == (True, True)
    assert by_day(fest, ada, dinner) == [0, 0, 1, 0]
    address = re.search(r'value="(\S+\.ics)"', own.text)[1]
    feed = phone.get(address)
    assert [event.start for event in Calendar.from_ical(feed.text).events] == [oslo("Sat 20:00")]
    assert not any("eye on" in text or ada["page"] in feed.text for text in (offered, own.text, feed.text))
    phone.get(address.replace(".ics", "0.ics"), 404)
    phone.post(f"{ada['page']}/{shift['id']}/cancel")
    assert by_day(fest, ada, dinner) == [0, 0, 0, 0]


def test_claims_keep_to_the_terms_of_the_section_and_the_shift(fest, phone):
    ada, bar, guest = volunteer(fest), fest.group(), volunteer(fest, "Gus", participant_type="guest")
    shift = add_shift(fest, "Sat 10:00", slots_total=5, slots_open_for_claiming=1)
    claim(fest, shift, guest, 403)
    assert "No shifts to claim" in phone.get(f"{guest['page']}/open").words
    assert claim(fest, add_shift(fest, "Fri 10:00"), ada, 409)["code"] == "shift_started"
    fest.patch(f"groups/{bar['id']}/claiming", claiming="own_people")
    claim(fest, shift, ada, 403)
    assign(fest, shift, guest)
    claim(fest, shift, volunteer(fest, "Bo", group_ids=[bar["id"]]), 201)
    assert claim(fest, shift, volunteer(fest, "Cy", group_ids=[bar["id"]]), 409)["code"] == "shift_full"
    fest.patch(f"groups/{bar['id']}/claiming", claiming="closed")
    assert "Report an absence instead" in phone.post(f"{guest['page']}/{shift['id']}/cancel").words
    phone.get("/my/wrong/shifts", 404)
    assert phone.get(f"/my/{ada['id']}/shifts").url.path == "/login"


def test_claim_that_needs_approval_holds_a_place_but_earns_nothing_yet(app, fest, organiser):
    ada, bar, dinner = volunteer(fest), fest.group(), fest.item("Dinner", per_day=True)
    fest.rule(dinner, hours(4))
    organiser.post(
        f"{fest.pages}/shift-sign-up", {"sections.0.section_id": bar["id"], "sections.0.needs_approval": "true"}
    )
    shift = add_shift(fest, "Sat 10:00", slots_total=1)
    waiting = claim(fest, shift, ada)
    claim(fest, shift, volunteer(fest, "Bo"), 409)
    assert (waiting["status"], fest.held(ada)) == ("pending_approval", [])
    assert "Requests (1)" in organiser.get(f"{fest.pages}/shift-requests").words
    organiser.post(f"{fest.pages}/shift-requests/answer", ids=waiting["id"], status="approved")
    assert by_day(fest, ada, dinner) == [0, 0, 1, 0]
    assert "confirmed" in letters_to(app, fest, ada["email"])[0].subject


def test_absence_frees_the_place_for_the_first_in_line_and_then_the_next(app, fest, organiser, phone, at):
    ada, bo, cy = (volunteer(fest, name) for name in ("Ada", "Bo", "Cy"))
    shift = add_shift(fest, "Sun 20:00", slots_total=1)
    assign(fest, shift, ada)
    for person in (bo, cy):
        phone.post(f"{person['page']}/{shift['id']}/wait")
    assert "Why" in phone.get(f"{ada['page']}/{shift['id']}/absence").words
    phone.post(f"{ada['page']}/{shift['id']}/absence", reason="sick", note="Fever")
    assert "Ill: Fever" in organiser.get(f"{fest.pages}/shift-requests").words
    assert "A place is yours" in phone.get(letters_to(app, fest, bo["email"])[0].url).words
    claim(fest, shift, cy, 409)
    at("Sat 00:01")
    with app.app_context():
        run_waiting_jobs()
    assert len(letters_to(app, fest, cy["email"])) == 1
    claim(fest, shift, bo, 409)
    claim(fest, shift, cy, 201)


def test_swap_hands_a_shift_over_without_telling_who_is_on_the_list(fest, phone):
    ada, bo, cy = volunteer(fest), volunteer(fest, "Bo", phone="+47 412 34 567"), volunteer(fest, "Cy")
    shift = add_shift(fest, "Sat 10:00", slots_total=1)
    assign(fest, shift, ada)
    phone.post(f"{cy['page']}/{shift['id']}/wait")
    pages = {
        phone.post(f"{ada['page']}/{shift['id']}/swap", asked=n).words.replace(n, "") for n in ("99999999", "41234567")
    }
    assert len(pages) == 1
    answer = action(phone.get(bo["page"]), "swaps")
    phone.post(answer.replace(bo["page"][:-7], cy["page"][:-7]), expect=404)
    phone.post(answer)
    assert statuses(fest, shift) == {ada["id"]: "cancelled", bo["id"]: "approved"}


def test_two_shifts_at_one_time_are_swapped_once_a_coordinator_approves(fest, organiser, phone):
    ada, bo, bar = volunteer(fest), volunteer(fest, "Bo"), fest.group()
    fest.patch(f"groups/{bar['id']}/claiming", needs_approval=True)
    hers, his = add_shift(fest, "Sat 10:00", slots_total=1), add_shift(fest, "Sat 11:00", slots_total=1)
    assign(fest, hers, ada)
    assign(fest, his, bo)
    phone.post(f"{ada['page']}/{hers['id']}/swap", asked=bo["email"])
    phone.post(action(phone.get(bo["page"]), "swaps"), return_shift_id=his["id"])
    assert "until a coordinator approves" in phone.post(action(phone.get(ada["page"]), "swaps")).words
    assert statuses(fest, hers) == {ada["id"]: "approved"}
    organiser.post(action(organiser.get(f"{fest.pages}/shift-requests"), "swaps"), status="approved")
    assert (statuses(fest, hers)[bo["id"]], statuses(fest, his)[ada["id"]]) == ("approved", "approved")


def test_coordinator_sees_wishes_when_assigning(fest, organiser):
    fest.group("Bar"), fest.group("Gate")
    asked = [{"label": "Where", "field_type": "sections"}, {"label": "When", "field_type": "availability"}]
    form, saturday = add_form(fest, *asked, auto_accept=True), "2027-07-17T04:00:00Z/2027-07-18T04:00:00Z"
    respond(fest, form, answers={"where": ["Gate", "Bar"], "when": [saturday]})
    assert fest.named("Ada")["fields"] == {"Where": ["Gate", "Bar"], "When": ["Sat 17 Jul"]}
    for start, expected in (("Sat 20:00", "Ada Choice 2 Available"), ("Sun 20:00", "Ada Choice 2 Not available")):
        assert expected in organiser.get(f"{fest.pages}/shifts/{add_shift(fest, start)['id']}").words


@pytest.mark.sqlite_only
def test_only_those_who_applied_as_volunteers_can_claim(fest, phone):
    shift, press = add_shift(fest, "Sat 10:00"), add_form(fest, name="Photographers", auto_accept=True)
    asks = add_form(fest, {"label": "Where", "field_type": "sections"}, name="Join us", auto_accept=True)
    forms = {"Pia": press, "Ada": asks, "Bo": add_form(fest, auto_accept=True)}
    pia, ada, bo = ({"id": respond(fest, form, name)["participant_id"]} for name, form in forms.items())
    key = fest.get(f"participants/{pia['id']}/pass-link")["url"].rpartition("/")[2]
    assert "No shifts to claim" in phone.get(f"/my/{key}/shifts/open").words
    for person, status in ((pia, 403), (ada, 201), (bo, 201)):
        claim(fest, shift, person, status)
    fest.patch(f"forms/{press['id']}", for_volunteers=True)
    claim(fest, shift, pia, 201)


@pytest.mark.sqlite_only
def test_a_swap_that_cannot_work_is_refused_before_anyone_agrees(app, fest, phone):
    ada, bo, cy = (volunteer(fest, name) for name in ("Ada", "Bo", "Cy"))
    drummer, bar = volunteer(fest, "Di", participant_type="travel_party"), fest.group()
    fest.patch(f"groups/{bar['id']}/claiming", needs_approval=True)
    hers = add_shift(fest, "Sat 10:00")
    assign(fest, hers, ada)
    assign(fest, add_shift(fest, "Sat 11:00", slots_open_for_claiming=0), bo)
    assign(fest, add_shift(fest, "Sat 12:00"), cy)
    for person in (drummer, bo):
        refused = phone.post(f"{ada['page']}/{hers['id']}/swap", expect=409, asked=person["email"])
        assert ("They cannot take this shift" in refused.words, letters_to(app, fest, person["email"])) == (True, [])
    phone.post(f"{ada['page']}/{hers['id']}/swap", asked=cy["email"])  # Cy could give the other shift in exchange.
    answer = phone.post(action(phone.get(cy["page"]), "swaps")).words
    assert ("at the same time" in answer, "Agreed" in answer) == (True, False)


@pytest.mark.sqlite_only
def test_someone_who_gave_up_cannot_be_taken_off(fest, organiser, phone):
    ada, shift = volunteer(fest), add_shift(fest, "Sat 10:00")
    claim(fest, shift, ada)
    assert "Take off" in organiser.get(f"{fest.pages}/shifts/{shift['id']}").words
    phone.post(f"{ada['page']}/{shift['id']}/cancel")
    assert "Take off" not in organiser.get(f"{fest.pages}/shifts/{shift['id']}").words
