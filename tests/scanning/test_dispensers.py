import pytest


@pytest.fixture
def lunch(fest):
    item = fest.item("Lunch", per_day=True)
    fest.rule(item, "all_crew", quantity=2)
    return item


def test_third_lunch_of_two_is_refused_with_when_and_where(fest, lunch, at):
    catering, ada = fest.dispenser(lunch), fest.person()
    first = fest.scan(catering, ada)
    at("Fri 12:41")
    second, third = fest.scan(catering, ada), fest.scan(catering, ada)
    assert (first["colour"], first["message"], first["items"][0]["remaining"]) == ("green", "1 of 2 left today", 1)
    assert (second["colour"], second["items"][0]["remaining"]) == ("yellow", 0)
    assert (third["reason"], third["message"]) == ("limit_reached", "Collected at 12:41 at Crew Catering")


def test_meal_after_midnight_counts_for_the_day_before(fest, lunch, at):
    catering, ada = fest.dispenser(lunch), fest.person()
    fest.scan(catering, ada, quantity=2)
    at("Sat 01:30")
    assert fest.scan(catering, ada)["reason"] == "limit_reached"
    at("Sat 06:00")
    assert fest.scan(catering, ada)["items"][0]["remaining"] == 1


def test_quantity_is_all_or_nothing_and_books_a_row_for_each_unit(fest, lunch):
    catering, ada = fest.dispenser(lunch), fest.person()
    assert fest.scan(catering, ada, quantity=3)["message"] == "Only 2 left"
    answer = fest.scan(catering, ada, quantity=2)
    transactions = fest.get(f"entitlements/{ada['entitlements'][0]['id']}")["transactions"]
    assert [each["modifier"] for each in transactions] == [1, 1]
    assert answer["items"][0]["transaction_id"] == transactions[0]["id"]


def test_dinner_says_when_it_opens(fest):
    dinner, ada = fest.item("Dinner", per_day=True), fest.person()
    fest.give(ada, dinner, entitlement_schedule_id=fest.schedule(valid_time_from="17:00", valid_time_to="21:00")["id"])
    answer = fest.scan(fest.dispenser(dinner), ada)
    assert (answer["reason"], answer["message"]) == ("outside_hours", "Opens at 17:00")


def test_scan_is_granted_if_any_item_is_given(fest, lunch):
    shirt, ada = fest.item("T-shirt", "one_time"), fest.person()
    fest.give(ada, shirt)
    desk = fest.dispenser(lunch, shirt)
    assert [item["result"] for item in fest.scan(desk, ada)["items"]] == ["granted", "granted"]
    again = fest.scan(desk, ada)
    assert (again["result"], [item["reason"] for item in again["items"]]) == ("granted", [None, "already_collected"])


def test_without_auto_dispense_a_scan_only_shows(fest, lunch):
    desk, ada = fest.dispenser(lunch, auto_dispense=False), fest.person()
    shown = fest.scan(desk, ada)
    assert (shown["colour"], shown["items"][0]["result"], shown["items"][0]["remaining"]) == ("blue", "available", 2)
    assert fest.scan(desk, ada, action="dispense")["items"][0]["remaining"] == 1


def test_radio_needs_an_explicit_action_and_goes_back_into_stock(fest):
    radio = fest.item("Radio", "returnable", total_inventory=1)
    fest.rule(radio)
    desk, ada, bo = fest.dispenser(radio), fest.person(), fest.person("Bo Tarn")
    assert fest.scan(desk, ada)["items"][0]["result"] == "available"
    assert fest.scan(desk, ada, action="return")["reason"] == "nothing_to_return"
    assert fest.scan(desk, ada, action="dispense", notes="No. 12")["items"][0]["out"] == 1
    assert fest.scan(desk, bo, action="dispense")["reason"] == "out_of_stock"
    assert fest.scan(desk, ada, action="return")["colour"] == "green"
    assert fest.scan(desk, bo, action="dispense")["result"] == "granted"


def test_verify_shows_everything_and_consumes_nothing(fest, lunch):
    ada, catering = fest.person(), fest.dispenser(lunch)
    fest.give(ada, fest.pass_for(fest.zone()))
    for _ in range(2):
        answer = fest.scan(catering, ada, action="verify")
        assert answer["colour"] == "blue"
        assert [(item["name"], item["remaining"]) for item in answer["items"]] == [("Lunch", 2), ("Crew pass", None)]


@pytest.mark.parametrize(
    "fields", [{"action": "access_in"}, {"action": "eat"}, {"quantity": 0}, {"quantity": 1001}, {"items": [999_999]}]
)
def test_request_that_makes_no_sense_here_is_refused_and_not_logged(fest, lunch, fields):
    problem = fest.scan(fest.dispenser(lunch), fest.person(), expect=422, **fields)
    assert list(problem["errors"]) == list(fields)
    assert fest.all("scans") == []
