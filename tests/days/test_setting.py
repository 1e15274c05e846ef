"""Setting days on site through the pages, a form and the desk, and finding people by them."""

from random import Random

import pytest

from tests.support.days import EVERY_DAY, FRI, SAT, SUN, THU, on_site, put_on_a_shift
from tests.support.html_forms import form_on
from tests.support.registration import add_form, decide, respond

DAYS = {"label": "When?", "key": "when", "field_type": "days"}


def test_the_filter_agrees_with_each_persons_days(fest):
    chance = Random(4)

    def some_days():
        return chance.sample(EVERY_DAY, chance.randint(1, 2))

    kinds = ("company", "performance", "performance", "tag")
    groups = [
        fest.post("groups", name=f"G{n}", kind=kind, days=(n < 3 and some_days()) or None)
        for n, kind in enumerate(kinds)
    ]
    people = [
        fest.person(
            participant_type=chance.choice(["crew", "travel_party"]),
            group_ids=[each["id"] for each in chance.sample(groups, chance.randint(0, 2))],
            days=some_days() if n % 5 == 0 else None,
        )
        for n in range(20)
    ]
    put_on_a_shift(fest, people[0], f"{FRI}T22:00", f"{SAT}T08:00")
    put_on_a_shift(fest, people[5], f"{SAT}T22:00", f"{SUN}T06:00")

    everyone = fest.all("participants")
    for day in EVERY_DAY:
        expected = {each["id"] for each in everyone if day in each["days_on_site"]}
        assert (
            {each["id"] for each in fest.all("participants", day=day)} == expected != {each["id"] for each in everyone}
        )
    assert {FRI, SAT} <= set(on_site(fest, people[0]))
    assert "outside the festival" in fest.get("participants", 422, day="2027-07-19")["errors"]["day"][0]


@pytest.mark.sqlite_only
def test_a_persons_page_says_where_their_days_come_from(fest, grounds, organiser):
    apex, ada = fest.group("Apex Power", "company"), fest.person()
    fest.patch(f"participants/{ada['id']}", group_ids=[apex["id"]])
    page = f"{fest.pages}/people/{ada['id']}"
    assert "Days on site" not in organiser.get(page).words

    form_on(organiser.get(f"{fest.pages}/groups/{apex['id']}/edit"), "").send(organiser, {"days[]": [THU]})
    put_on_a_shift(fest, ada, f"{SAT}T10:00", f"{SAT}T14:00")
    assert "They follow the days of Apex Power. Shifts add Sat 17 Jul." in organiser.get(page).words

    saved = form_on(organiser.get(f"{page}/edit"), "").send(organiser, {"days[]": [SUN]})
    assert "These days are their own." in saved.words
    assert grounds.has(ada) == [SAT, SUN]


@pytest.mark.sqlite_only
def test_days_are_set_added_and_taken_away_for_many(fest, grounds, organiser):
    people = [fest.person(days=[THU]), fest.person("Bo", days=[THU, FRI]), fest.person("Cy")]

    def change(how, *days, expect=200):
        sent = {"ids": [each["id"] for each in people], "how": how, "days[]": days, "confirmed": "1"}
        return organiser.post(f"{fest.pages}/people/selected/days", sent, expect).words

    def own_days():
        return [fest.get(f"participants/{each['id']}")["days"] for each in people]

    assert "Ada Quill would have no day left" in change("remove", THU, expect=422)
    assert "2 people were changed" in change("add", SUN)
    assert own_days() == [[THU, SUN], [THU, FRI, SUN], None]
    change("remove", THU)
    assert [grounds.has(each) for each in people] == [[SUN], [FRI, SUN], [FRI, SAT, SUN]]
    change("set", SAT)
    assert own_days() == [[SAT]] * 3
    change("follow")
    assert own_days() == [None] * 3


@pytest.mark.sqlite_only
def test_a_form_asks_for_days_within_its_phases(fest, grounds, organiser):
    fest.patch("", show_start_date=FRI)
    form = add_form(fest, DAYS | {"phases": ["show"]}, auto_accept=True)

    page = organiser.get(form["url"])
    refusals = [
        respond(fest, form, expect=422, answers={"when": [day]})["detail"] for day in (THU, "2027-08-01", "soon")
    ]
    ada = {"id": respond(fest, form, answers={"when": [SUN, FRI]})["participant_id"]}

    assert [day in page.text for day in EVERY_DAY] == [False, True, True, True]
    assert ["not among the days" in refusals[0], "outside the festival" in refusals[1], "date" in refusals[2]] == [
        True
    ] * 3
    assert grounds.has(ada) == [FRI, SUN]
    assert fest.get(f"participants/{ada['id']}")["fields"] == {}


@pytest.mark.sqlite_only
def test_someone_listed_gains_days_by_a_form_only_once_an_organiser_has_looked(fest):
    ada = fest.person("Ada", email="ada@example.org", days=[FRI, SAT])

    respond(fest, add_form(fest, DAYS, auto_accept=True), answers={"when": [SAT, SUN]})
    assert on_site(fest, ada) == [SAT]

    reviewed = add_form(fest, DAYS, name="Press")
    decide(fest, reviewed, respond(fest, reviewed, answers={"when": [SAT, SUN]}), "accepted")
    assert on_site(fest, ada) == [SAT, SUN]


@pytest.mark.sqlite_only
def test_a_walk_up_for_today_only_gets_todays_pass_and_meals(fest, grounds, organiser, at):
    at("Sat 01:00")

    card = form_on(organiser.get(f"{fest.pages}/desk/walk-up"), "/walk-up").send(organiser, {"name": "Ada Quill"})
    assert "On site: Fri 16 Jul" in card.words
    fest.post("walk-ups", name="Bo Tarn", today_only=True)
    fest.post("walk-ups", name="Cy Reed")

    assert [grounds.has(fest.named(name)) for name in ("Ada Quill", "Bo Tarn", "Cy Reed")] == [[FRI], [FRI], EVERY_DAY]
