from portal.reports.shapes import percent
from tests.support.reports import exported


def figures(fest, **filters):
    rows = exported(fest, "consumption", **filters)
    return {name: sum(int(row[name]) for row in rows) for name in rows[0] if name not in ("Item", "Day")}


def test_consumption_of_one_day_adds_up(fest, at):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    lunch, drink = fest.item(per_day=True), fest.item("Drink")
    fest.rule(lunch), fest.rule(drink, quantity=5)
    fest.give(bo, drink, quantity=9, valid_from="2027-07-18")
    canteen, bar = fest.dispenser(lunch), fest.dispenser(drink, name="Bar")
    at("Thu 12:00")
    fest.scan(bar, ada, quantity=2)
    at("Fri 12:00")
    fest.scan(bar, ada), fest.scan(canteen, ada), fest.scan(canteen, bo)
    friday = {"day": "2027-07-16"}
    assert figures(fest, **friday, entitlement_item_id=drink["id"]) == {"Due": 8, "Used": 1, "Unused": 7}
    assert figures(fest, **friday) == {"Due": 10, "Used": 3, "Unused": 7}
    fest.delete(f"entitlements/{next(each['id'] for each in fest.held(bo) if each['per_day'])}")
    assert figures(fest, **friday) == {"Due": 9, "Used": 3, "Unused": 7, "Used beyond what is due": 1}


def test_percentages_round_to_the_nearest_but_never_to_none_or_all():
    shares = [(2, 3), (1, 8), (0, 5), (1, 999), (998, 999), (5, 5), (7, 5)]
    assert [percent(*share) for share in shares] == [67, 13, 0, 1, 99, 100, 140]
