"""What follows days on site: passes and meals from rules and allocations, and all that reads them."""

import pytest

from portal.badges.contents import badges_for
from portal.core.db.database import db
from portal.festivals.models import Festival
from tests.support.allocations import Band
from tests.support.days import EVERY_DAY, FRI, SAT, SUN, THU, days_with, put_on_a_shift
from tests.support.offline import bundle


def test_a_company_its_driver_and_one_who_takes_a_shift(fest, grounds):
    apex = fest.post("groups", name="Apex Power", kind="company", days=[THU, FRI])
    staff, driver = fest.person(group_ids=[apex["id"]]), fest.person("Bo", group_ids=[apex["id"]], days=[SUN])
    assert [grounds.has(each) for each in (staff, driver, fest.person("Cy"))] == [[THU, FRI], [SUN], EVERY_DAY]

    shift = put_on_a_shift(fest, staff, f"{SAT}T10:00", f"{SAT}T14:00")
    assert grounds.has(staff) == [THU, FRI, SAT]

    fest.delete(f"shifts/{shift['id']}")
    assert grounds.has(staff) == [THU, FRI]


def test_an_acts_passes_and_meals_move_with_its_days_and_its_crew_stay(fest, grounds):
    band = Band(fest)
    fest.patch(f"groups/{band.group['id']}", days=[FRI])
    singer, hand = {"id": band.distribute(band.passes, "Singer")["participant_id"]}, fest.person("Stagehand")
    for person in (singer, hand):
        band.distribute(band.dinners, person)
    assert grounds.has(singer) == days_with(fest, singer, band.pass_item) == [FRI]

    fest.patch(f"groups/{band.group['id']}", days=[SAT])

    assert grounds.has(singer) == [SAT]
    assert days_with(fest, singer, band.pass_item) == days_with(fest, singer, band.dinner_item) == [SAT]
    assert grounds.has(hand) == days_with(fest, hand, band.dinner_item) == EVERY_DAY

    fest.patch(f"groups/{band.group['id']}", days=None)
    assert grounds.has(singer) == days_with(fest, singer, band.pass_item) == EVERY_DAY


@pytest.mark.sqlite_only
def test_gate_and_counter_name_the_day(fest, grounds, at):
    ada = fest.person(days=[SAT])
    said = {}
    for when in ("2027-07-08 12:00", "Sat 05:59", "Sat 06:00", "Sun 05:59", "Sun 06:00"):
        at(when)
        gate, counter = (fest.scan(checkpoint, ada) for checkpoint in (grounds.gate, grounds.counter))
        said[when] = gate["reason"] and (gate["reason"], gate["message"])
        assert said[when] == (counter["reason"] and (counter["reason"], counter["message"]))

    assert list(said.values()) == [
        ("outside_dates", "Not until Sat 17 Jul"),
        ("outside_dates", "Not until Saturday"),
        None,
        None,
        ("outside_dates", "Their last day was Saturday"),
    ]


@pytest.mark.sqlite_only
def test_any_day_gifts_by_hand_and_what_is_not_daily_are_exempt(fest, grounds):
    ada, shirt, water = fest.person(days=[SAT]), fest.item("Shirt", "one_time"), fest.item("Water", per_day=True)
    band = Band(fest)
    tokens = fest.item("Tokens")
    band.distribute(band.allocate(tokens, 5), ada)
    fest.rule(shirt)
    fest.rule(water, any_day=True)
    fest.give(ada, band.pass_item)

    assert [days_with(fest, ada, item) for item in (shirt, water, tokens, band.pass_item)] == [EVERY_DAY] * 4


@pytest.mark.sqlite_only
def test_a_changed_quantity_keeps_the_days_until_it_is_handed_back(fest, grounds):
    ada = fest.person(days=[FRI, SAT])
    [meals] = [each for each in fest.held(ada) if each["per_day"]]
    path = f"entitlements/{meals['id']}"
    assert (meals["days"], meals["quantity_by_day"]) == ([FRI, SAT], {FRI: 2, SAT: 2})

    assert fest.patch(path, days=[SAT, SUN])["rule_overridden"]
    assert days_with(fest, ada, grounds.meal) == [SAT, SUN]
    fest.patch(path, quantity=3)
    fest.patch(f"participants/{ada['id']}", days=[THU])
    assert days_with(fest, ada, grounds.meal) == [SAT, SUN]

    fest.patch(path, rule_overridden=False)
    assert grounds.has(ada) == [THU]


@pytest.mark.sqlite_only
def test_what_was_eaten_stays_eaten_when_the_day_goes_and_comes_back(fest, grounds, at):
    ada = fest.person(days=[FRI])
    at("Fri 12:00")
    fest.scan(grounds.counter, ada, quantity=2)

    for days in ([SAT], [FRI]):
        fest.patch(f"participants/{ada['id']}", days=days)

    assert fest.scan(grounds.counter, ada)["reason"] == "limit_reached"


@pytest.mark.sqlite_only
def test_why_and_the_preview_know_the_days(fest, grounds, organiser):
    ada, _bo = fest.person(days=[SAT]), fest.person("Bo")
    item_id = grounds.meal["id"]

    [finding] = fest.get(f"participants/{ada['id']}/why", entitlement_item_id=item_id, day=FRI)["data"]
    page = organiser.get(f"{fest.pages}/people/{ada['id']}/why?item_id={item_id}&day={FRI}")
    preview = fest.post("entitlement-rules/preview", **grounds.meal_rule | {"any_day": True})

    assert finding["outcome"] == "not_on_site"
    assert "Days on site: Sat 17 Jul" in page.words
    assert [(each["before"], each["after"]) for each in preview["totals"]] == [(2, 4), (2, 4), (4, 4), (2, 4)]
    assert preview["changed"] == 1


def test_a_bundle_has_the_days_and_is_told_when_they_move(fest, grounds, at):
    at("Fri 12:00")
    apex = fest.post("groups", name="Apex Power", kind="company", days=[SAT])
    fest.person(group_ids=[apex["id"]])
    first = bundle(fest, grounds.gate)

    fest.patch(f"groups/{apex['id']}", days=[THU, SUN])
    changes = bundle(fest, grounds.gate, first)

    for sent, days in ((first, [SAT]), (changes, [THU, SUN])):
        [[allowance]] = sent["allowances"]
        assert [day for day, _opens in allowance["on_site"]] == days
        assert [start for start, _end in allowance["spans"]] == [opens for _day, opens in allowance["on_site"]]


@pytest.mark.sqlite_only
def test_a_badge_shows_the_days_and_marks_a_zone_that_has_fewer(app, fest, grounds):
    backstage = fest.pass_for(fest.zone("Backstage", code="BA"), "Backstage pass")
    fest.rule(backstage, entitlement_schedule_id=fest.schedule(valid_time_from="22:00", valid_time_to="08:00")["id"])
    ada = fest.person(days=[FRI, SAT])

    def printed():
        with app.app_context():
            [badge], _left_out = badges_for(db.session.get_one(Festival, fest.id), [ada["id"]])
            return badge.days, sorted(badge.zones)

    assert printed() == (("Fri 16", "Sat 17"), ["BA", "SI"])
    fest.patch(f"entitlement-rules/{grounds.pass_rule['id']}", any_day=True)
    assert printed() == (("Thu 15", "Fri 16", "Sat 17", "Sun 18"), ["BA 16–17", "SI"])


@pytest.mark.sqlite_only
def test_the_forecast_and_the_pass_page_follow(fest, grounds, organiser):
    ada, _bo = fest.person(days=[SAT]), fest.person("Bo", days=[FRI, SAT])

    forecast = organiser.get(f"{fest.pages}/reports/catering").words
    own_page = organiser.get(fest.get(f"participants/{ada['id']}/pass-link")["url"]).words

    assert "Item Fri 16 Jul Sat 17 Jul Total Meal 2 4 6" in forecast
    assert "On site: Sat 17 Jul" in own_page
    assert own_page.count("2 of 2 left") == 1
