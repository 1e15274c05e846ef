import pytest

from tests.support.html_forms import form_on

DAYS = ["2027-07-15", "2027-07-16", "2027-07-17", "2027-07-18"]


def by_day(fest, person):
    answers = (fest.get(f"participants/{person['id']}/allowances", day=day)["data"] for day in DAYS)
    return [sum(each["quantity"] for each in held) for held in answers]


def friday_shift_lunch(fest):
    ada, lunch = fest.person(), fest.item(per_day=True)
    times = {"starts_at": "2027-07-16T10:00:00+02:00", "ends_at": "2027-07-16T18:00:00+02:00"}
    shift = fest.post("shifts", title="Bar", section_id=fest.group()["id"], **times)
    fest.post(f"shifts/{shift['id']}/assignments", participant_id=ada["id"])
    fest.rule(lunch, {"criteria_type": "shift_hours", "min_shift_hours": 6})
    return ada, f"entitlements/{fest.held(ada)[0]['id']}"


def test_revoking_a_meal_takes_what_every_rule_gives_but_no_gift(fest):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch), fest.rule(lunch, quantity=2), fest.give(ada, lunch, quantity=4)
    first = next(each for each in fest.held(ada) if each["entitlement_rule_id"])
    fest.delete(f"entitlements/{first['id']}")
    assert by_day(fest, ada) == [4] * 4
    fest.patch(f"entitlements/{first['id']}", rule_overridden=False)
    assert by_day(fest, ada) == [7] * 4


def test_changing_one_rules_share_marks_the_others_as_pinned(fest):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch), fest.rule(lunch)
    fest.patch(f"entitlements/{fest.held(ada)[0]['id']}", quantity=3)
    assert [each["rule_overridden"] for each in fest.held(ada)] == [True, True]


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ({"valid_from": DAYS[1], "valid_to": DAYS[3]}, [0, 1, 1, 1]),
        ({"valid_from": DAYS[0]}, [1, 1, 0, 0]),
        ({"valid_to": DAYS[1], "notes": "Asked at the desk"}, [0, 1, 0, 0]),
    ],
)
def test_widening_the_days_of_a_shifts_lunch_gives_on_the_new_days(fest, dates, expected):
    ada, lunch = friday_shift_lunch(fest)
    fest.patch(lunch, **dates)
    assert by_day(fest, ada) == expected


def test_rules_that_give_as_the_item_says_follow_it(fest, organiser):
    ada, lunch = fest.person(), fest.item()
    following, fixed = fest.rule(lunch), fest.rule(lunch, per_day=False)
    fest.patch(f"entitlement-rules/{following['id']}", quantity=2)
    page = organiser.get(f"{fest.pages}/rules/{following['id']}/edit")
    form_on(page, "/edit").send(organiser, quantity=3)
    fest.patch(f"entitlement-items/{lunch['id']}", per_day=True)
    held = {each["entitlement_rule_id"]: (each["quantity"], each["per_day"]) for each in fest.held(ada)}
    assert held == {following["id"]: (3, True), fixed["id"]: (1, False)}
    copy = fest.owner.festival(copy_of=fest.id)
    copy.patch(f"entitlement-items/{copy.all('entitlement-items')[0]['id']}", per_day=False)
    assert [rule["per_day"] for rule in copy.all("entitlement-rules")] == [False, False]


@pytest.mark.parametrize("dates", [{"valid_from": "2027-07-19"}, {"valid_to": "2026-07-16"}])
def test_gift_dated_outside_the_festival_is_refused(fest, dates):
    refusal = fest.give(fest.person(), fest.item(), expect=422, **dates)
    assert "outside the festival" in refusal["errors"][next(iter(dates))][0]


def test_turning_a_rule_off_does_not_count_those_who_are_pinned(fest, organiser):
    ada, _bo, _cy = (fest.person(name) for name in ("Ada", "Bo", "Cy"))
    fest.rule(fest.item())
    fest.patch(f"entitlements/{fest.held(ada)[0]['id']}", quantity=2)
    assert "2 people lose what it gives" in organiser.get(f"{fest.pages}/rules").text


def test_page_refuses_a_second_item_of_the_same_name(fest, organiser):
    fest.item("Lunch")
    refused = organiser.post(f"{fest.pages}/items/new", name="LUNCH", item_type="consumable", expect=409)
    assert "Another item has this name" in refused.words


def test_gifts_together_stay_within_the_most_for_one_person(fest):
    ada, bo, drinks = fest.person(), fest.person("Bo Tarn"), fest.item("Drink", max_per_person=3)
    fest.rule(drinks, quantity=5)
    first = fest.give(ada, drinks, quantity=2)
    assert fest.give(ada, drinks, quantity=2, expect=409)["code"] == "max_per_person"
    fest.give(bo, drinks, quantity=None, expect=409)
    fest.give(bo, drinks, per_day=True, expect=409)
    both = {"participant_ids": [bo["id"], ada["id"]], "entitlement_item_id": drinks["id"]}
    assert "Ada Quill would have more" in fest.post("entitlements/bulk", quantity=2, expect=409, **both)["detail"]
    fest.patch(f"entitlements/{first['id']}", quantity=4, expect=409)
    fest.patch(f"entitlements/{first['id']}", quantity=3)
    fest.patch(f"entitlement-items/{drinks['id']}", max_per_person=1)
    assert fest.patch(f"entitlements/{first['id']}", quantity=2)["quantity"] == 2


def test_most_of_a_daily_item_is_counted_day_by_day(fest):
    ada, lunch = fest.person(), fest.item(per_day=True, max_per_person=1)
    fest.give(ada, lunch, valid_to=DAYS[1]), fest.give(ada, lunch, valid_from=DAYS[2])
    fest.give(ada, lunch, valid_from=DAYS[3], expect=409)
    assert by_day(fest, ada) == [1] * 4


def test_giving_by_hand_warns_of_the_stock_first(fest, organiser):
    ada, shirt = fest.person(), fest.item("Shirt", "one_time", total_inventory=2)
    fest.rule(shirt)
    give = {"path": f"{fest.pages}/people/{ada['id']}/give", "entitlement_item_id": shirt["id"], "quantity": 2}
    assert "This needs 3 in all, and the stock is 2. Give it anyway" in organiser.post(**give, expect=409).words
    assert len(fest.held(ada)) == 1
    organiser.post(**give, despite_stock="on")
    assert len(fest.held(ada)) == 2
