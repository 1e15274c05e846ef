"""The caterer's sheet, its orders, its link, and allergies at a catering point."""

import json
import re

import pytest

from tests.support import pdfs
from tests.support.offline import bundle
from tests.support.pages import Visitor
from tests.support.webhooks import Receiver, send_due

FRIDAY, SATURDAY = "2027-07-16", "2027-07-17"


@pytest.fixture
def lunch(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch)
    return lunch


@pytest.fixture
def crew(fest, lunch):
    return [
        fest.person("Ada Quill", fields={"Diet": "Vegan", "Allergies": "Nuts"}),
        fest.person("Bo Tarn", fields={"diet": "vegan", "Allergies": "none"}),
        fest.person("Cy Vale", days=[SATURDAY]),
    ]


def day_of(fest, day=FRIDAY):
    [found] = fest.get("catering-sheet", day=day)["days"]
    return found


def counts(rows, *names):
    return {" + ".join(row.get("allergies", []) + row["diet"]): [row[name] for name in names] for row in rows}


def test_sheet_counts_each_diet_on_the_days_on_site_with_allergies_apart(fest, crew):
    [friday], [saturday] = (day_of(fest, day)["sittings"] for day in (FRIDAY, SATURDAY))
    assert counts(friday["diets"], "due") == {"Vegan": [2]}
    assert counts(saturday["diets"], "due") == {"": [1], "Vegan": [2]}
    assert counts(saturday["allergies"], "due", "ordered") == {"Nuts + Vegan": [1, None]}


@pytest.mark.sqlite_only
def test_several_diets_make_one_plate_and_nobody_cancelled_or_blocked_eats(fest, lunch):
    fest.person(fields={"An immediate contact": "Kim", "Dietary needs": ["Vegan", "No gluten"]})
    fest.post(f"participants/{fest.person('Bo')['id']}/cancel")
    fest.person("Cy", status="blocked")
    [sitting] = day_of(fest)["sittings"]
    assert (sitting["due"], counts(sitting["diets"], "due")) == (1, {"No gluten + Vegan": [1]})


def test_one_item_at_two_times_is_two_sittings_each_with_what_it_served(fest, at):
    meal = fest.item("Meal", per_day=True)
    for opens, closes in (("17:00", "21:00"), ("07:00", "10:00"), ("18:00", "22:00")):
        hours = fest.schedule(opens, valid_time_from=opens, valid_time_to=closes)
        fest.rule(meal, entitlement_schedule_id=hours["id"])
    ada, counter = fest.person(), fest.dispenser(meal)
    at("Fri 19:00")
    fest.scan(counter, ada)
    fest.post(f"scans/{fest.scan(counter, ada)['scan_id']}/undo")
    found = [(each["hours"], each["due"], each["served"]) for each in day_of(fest)["sittings"]]
    assert found == [("07:00–10:00", 1, 0), ("17:00–22:00", 2, 1)]


def test_confirmed_day_keeps_its_numbers_and_shows_changes_and_what_was_served(fest, lunch, crew, organiser):
    ada, bo, _cy = crew
    order = fest.post("catering-orders", day=FRIDAY)
    assert fest.post("catering-orders", day=FRIDAY) == order
    fest.post(f"participants/{bo['id']}/cancel")
    for name in ("Di", "Ed"):
        fest.person(name, fields={"Diet": "Halal", "Allergies": "Sesame"})
    fest.scan(fest.dispenser(lunch), ada)
    [sitting] = day_of(fest)["sittings"]
    assert counts(sitting["diets"], "ordered", "change", "served") == {"Halal": [0, 2, 0], "Vegan": [2, -1, 1]}
    words = organiser.get(f"{fest.pages}/catering", day=FRIDAY).words
    assert "Ordered 2 Changes since +1 Due now 3 Served 1 Served against ordered −1" in words
    assert "+2 Lunch · Halal Allergy: Sesame −1 Lunch · Vegan" in words
    assert day_of(fest, SATURDAY)["ordered"] is None
    fest.post("catering-orders", day=FRIDAY)
    assert (day_of(fest)["change"], [each["total"] for each in fest.all("catering-orders")]) == (0, [2, 3])


@pytest.mark.sqlite_only
def test_moved_hours_and_a_renamed_diet_are_no_change_to_an_order(fest):
    field = fest.post("participant-fields", label="Food", options=["Veggie"])
    fest.patch("catering-settings", diet_field="Food")
    hours = fest.schedule(valid_time_from="12:00", valid_time_to="13:00")
    fest.rule(fest.item(per_day=True), entitlement_schedule_id=hours["id"])
    fest.person(fields={"Food": "Veggie"})
    fest.post("catering-orders", day=FRIDAY)
    fest.patch(f"entitlement-schedules/{hours['id']}", valid_time_from="14:00", valid_time_to="15:00")
    fest.post(f"participant-fields/{field['id']}/fold", spellings=["Veggie"], into="Vegetarian")
    fest.patch(f"participant-fields/{field['id']}", label="Menu")
    [sitting] = day_of(fest)["sittings"]
    assert (sitting["hours"], counts(sitting["diets"], "ordered", "change")) == ("14:00–15:00", {"Vegetarian": [1, 0]})


@pytest.mark.sqlite_only
def test_order_is_refused_for_numbers_that_were_not_seen_and_for_a_day_without_meals(fest, lunch, organiser):
    assert fest.post("catering-orders", 409, day=FRIDAY)["code"] == "nothing_to_order"
    assert "day" in fest.post("catering-orders", 422, day="2027-08-01")["errors"]
    fest.person()
    seen = re.search(r'name="fingerprint" value="(\w+)"', organiser.get(f"{fest.pages}/catering", day=FRIDAY).text)[1]
    fest.person("Bo")
    assert "numbers have changed" in organiser.post(f"{fest.pages}/catering/orders", day=FRIDAY, fingerprint=seen).words
    seen = day_of(fest)["fingerprint"]
    assert "is confirmed" in organiser.post(f"{fest.pages}/catering/orders", day=FRIDAY, fingerprint=seen).words


@pytest.mark.sqlite_only
def test_sheet_says_what_its_numbers_leave_out(fest, lunch, organiser):
    ada, tokens = fest.person(), fest.item("Drink", per_day=True)
    fest.give(ada, lunch, quantity=2, per_day=False)
    fest.give(ada, tokens, quantity=None)
    words = organiser.get(f"{fest.pages}/catering").words
    assert "2 × Lunch can be taken on any day" in words
    assert "Each of them counts as one" in words
    assert "Allergies are not on this sheet" in words
    fest.patch("catering-settings", left_out_item_ids=[tokens["id"]])
    assert [each["name"] for each in day_of(fest)["sittings"]] == ["Lunch"]
    copy = fest.owner.festival(name="Next", copy_of=fest.id)
    [left_out] = copy.get("catering-settings")["left_out_item_ids"]
    assert copy.get(f"entitlement-items/{left_out}")["name"] == "Drink"


@pytest.mark.sqlite_only
def test_link_and_its_pdf_have_the_numbers_and_no_name(app, fest, crew):
    fest.person("Olive Fenn", fields={"Allergies": "olive fenn reacts to <b>olive</b> oil"})
    url, caterer = fest.post("catering-link")["url"], Visitor(app)
    page, printed = caterer.get(url), pdfs.texts(caterer.client.get(f"{url}/sheet.pdf").content)
    assert len(printed) == 4
    for text in (page.words, printed[1]):
        assert "Vegan 2" in text
        assert "… reacts to <b>olive</b> oil" in text
        assert not re.search("Quill|Tarn|Vale|Fenn", text, re.IGNORECASE)
    assert "/catering/" not in page.text.replace("css/catering/", "")
    renewed = fest.post("catering-link")["url"]
    caterer.get(url, 404)
    fest.delete("catering-link")
    caterer.get(renewed, 404)


@pytest.mark.sqlite_only
def test_long_festival_is_shown_three_weeks_at_a_time(at, owner, organiser):
    fest = owner.festival(start_date="2027-07-01", end_date="2027-09-30")
    fest.rule(fest.item(per_day=True))
    fest.person()
    days = [each["day"] for each in fest.get("catering-sheet")["days"]]
    assert (days[0], len(days)) == (FRIDAY, 21)
    assert "first_day=2027-08-06" in organiser.get(f"{fest.pages}/catering").text


@pytest.mark.sqlite_only
def test_order_is_exported_and_told_to_webhooks_that_ask(fest, crew, app, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["catering.ordered"])
        fest.post("catering-orders", day=FRIDAY)
        send_due(fest, hook)
    assert [(each["order"]["day"], each["order"]["total"]) for each in receiver.data("catering.ordered")] == [
        (FRIDAY, 2)
    ]
    assert f"{FRIDAY},Lunch,,Vegan,Nuts,1,1,0,0" in fest.get("catering-sheet.csv", day=FRIDAY).text


def test_only_a_catering_point_that_is_set_to_gets_allergies(app, fest, lunch, crew, site):
    ada = crew[0]
    counter, bar, gate = fest.dispenser(lunch), fest.dispenser(lunch, name="Bar"), fest.gate(site)
    fest.patch("catering-settings", 422, allergy_checkpoint_ids=[gate["id"]])
    fest.patch("catering-settings", allergy_checkpoint_ids=[counter["id"]])
    assert fest.scan(counter, ada)["participant"]["fields"] == {"Allergies": "Nuts"}
    before = bundle(fest, counter)
    fest.patch(f"participants/{ada['id']}", fields={"Allergies": "Nuts, fish"})
    assert [each["fields"] for each in bundle(fest, counter, before)["participants"]] == [{"Allergies": "Nuts, fish"}]
    for other in (bar, gate):
        assert "Nuts" not in json.dumps([fest.scan(other, ada), bundle(fest, other)])
    public = fest.patch(f"checkpoints/{counter['id']}", is_public=True)["public_url"]
    assert "Nuts" not in Visitor(app).get(f"{public}/bundle").text
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status="lost")
    assert fest.scan(counter, ada)["participant"]["fields"] == {}
    before = bundle(fest, counter)
    fest.patch("catering-settings", allergy_checkpoint_ids=[])
    after = bundle(fest, counter, before)
    assert (after["whole"], "Nuts" in json.dumps(after)) == (True, False)


def test_outlook_warns_of_meals_that_were_not_ordered_and_the_overview_of_tomorrows_order(fest, crew, organiser):
    def warnings():
        return [
            each["message"] for each in fest.get("outlook", day=FRIDAY)["data"] if each["kind"] == "order_too_small"
        ]

    fest.post("catering-orders", day=FRIDAY)
    assert warnings() == []
    fest.person("Di")
    assert warnings() == ["1 meal is due that is not in the confirmed order."]
    assert "Tomorrow's catering order is not confirmed" in organiser.get(fest.pages).words
