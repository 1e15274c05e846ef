"""From the public form to a meal, on a phone."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of
from tests.support.registration import FAR_AWAY, GATE, add_form, letters_to
from tests.support.shifts import hours

QUESTIONS = [
    {"label": "Do you drive?", "field_type": "boolean", "required": True},
    {"label": "Licence", "depends_on": "do_you_drive", "depends_value": "yes", "required": True},
    {"label": "Plate", "depends_on": "do_you_drive", "depends_value": "no", "required": True},
    {"label": "Sections", "field_type": "sections"},
    {"label": "Days", "field_type": "availability"},
    {"label": "You may keep this", "field_type": "consent", "required": True},
]


def stand_at(page, place):
    page.context.set_geolocation({"latitude": place["lat"], "longitude": place["lng"]})


def test_volunteer_applies_claims_a_night_shift_checks_in_and_eats(new_page, laptop, server, live):
    dinner, start = live.item("Dinner", per_day=True), datetime.now(UTC) + timedelta(minutes=10)
    live.rule(dinner, hours(8))
    times = {"starts_at": start.isoformat(), "ends_at": (start + timedelta(hours=8)).isoformat()}
    place = live.post("locations", name="Main bar", **GATE)
    shift = live.post("shifts", title="Night bar", section_id=live.group()["id"], location_id=place["id"], **times)
    live.post("self-check-in-policies", scope_type="festival", mode="public_with_code")
    form, phone = add_form(live, *QUESTIONS), new_page(base_url=server.url, **PHONE)

    phone.goto(form["url"])
    phone.get_by_label("Name").fill("Ada Quill")
    phone.get_by_label("Email").fill("ada@example.org")
    phone.get_by_label("Phone").fill("+47 412 34 567")
    expect(phone.get_by_label("Licence")).to_be_hidden()
    phone.get_by_label("Yes").check()
    phone.get_by_label("Licence").fill("B")
    phone.get_by_label("First choice").select_option("Bar")
    phone.get_by_label("You may keep this").check()
    assert faults_of(phone) == []
    phone.get_by_role("button", name="Send the application").click()
    expect(phone.get_by_text("Thank you")).to_be_visible()

    laptop.goto(f"{live.pages}/forms/{form['id']}")
    laptop.get_by_label("Select everyone on this page").check()
    assert faults_of(laptop) == []
    laptop.get_by_role("button", name="Accept").click()
    expect(laptop.get_by_text("1 application accepted")).to_be_visible()

    phone.goto(letters_to(server.app, live, "ada@example.org")[-1].url)
    phone.get_by_role("link", name="My shifts").click()
    phone.get_by_role("link", name="Find a shift").click()
    expect(phone.get_by_text("+1 Dinner on")).to_be_visible()
    phone.get_by_role("button", name="Claim").click()
    expect(phone.get_by_text("The shift is yours")).to_be_visible()
    assert faults_of(phone) == []
    phone.get_by_role("link", name="My pass").click()
    expect(phone.get_by_text("1 of 1 left")).to_be_visible()

    phone.goto(f"/check-in/{shift['id']}?code={shift['check_in_code']}")
    phone.get_by_label("Your phone number").fill("41234567")
    check_in = phone.get_by_role("button", name="Check in")
    phone.context.grant_permissions([])
    check_in.click()
    expect(phone.get_by_text("This site may not use your location")).to_be_visible()
    phone.context.grant_permissions(["geolocation"])
    stand_at(phone, FAR_AWAY)
    check_in.click()
    expect(phone.get_by_text("You are 1,112 m from Main bar")).to_be_visible()
    stand_at(phone, GATE)
    check_in.click()
    expect(phone.get_by_text("You are checked in to Night bar")).to_be_visible()

    ada = live.named("Ada Quill")
    assert live.scan(live.dispenser(dinner), ada)["result"] == "granted"
    laptop.goto(f"{live.pages}/attendance")
    expect(laptop.get_by_text("1 of 1 here")).to_be_visible()
    laptop.get_by_label("In or out").select_option("Checking out")
    laptop.get_by_label("Scan a badge").fill(ada["code"])
    laptop.keyboard.press("Enter")
    expect(laptop.get_by_text("Has left")).to_be_visible()
    expect(laptop.get_by_label("Scan a badge")).to_have_value("")
