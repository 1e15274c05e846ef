import pytest

from portal.engine.allowances import Terms, allowances_of
from portal.engine.enums import ItemType
from portal.engine.holdings import Movement, hold
from portal.engine.statuses import status_of
from tests.support.clock import CALENDAR, oslo


def holding(terms, taken=(), returned=(), item_type=ItemType.CONSUMABLE):
    allowances = [(n, each) for n, given in enumerate(terms) for each in allowances_of(given, CALENDAR)]
    movements = [Movement(oslo(when), 1) for when in taken] + [Movement(oslo(when), -1) for when in returned]
    return hold(item_type, allowances, sorted(movements, key=lambda movement: movement.at))


@pytest.mark.parametrize(("quantity", "left"), [(1, 0), (3, 1)])
def test_used_stays_used_whatever_the_quantity_becomes(quantity, left):
    assert holding([Terms(quantity, per_day=True)], ["Fri 08:00", "Fri 12:00"]).left_at(oslo("Fri 13:00")) == left


def test_the_days_meal_goes_before_the_festivals_extras():
    held = holding([Terms(2), Terms(1, per_day=True)], ["Fri 12:00", "Sun 12:00"])
    assert [balance.left for balance in held.balances if balance.allowance.day is None] == [2]
    assert held.left_at(oslo("Sat 12:00")) == 3


def test_collected_shirt_stays_collected_when_its_dates_move():
    held = holding([Terms(valid_from=oslo("Sat 06:00"))], ["Thu 12:00"], item_type=ItemType.ONE_TIME)
    assert held.left_at(oslo("Sat 12:00")) == 0


@pytest.mark.parametrize(
    ("item_type", "terms", "taken", "returned", "when", "status"),
    [
        ("access", Terms(None, valid_from=oslo("Sat 06:00")), [], [], "Fri 12:00", "assigned"),
        ("access", Terms(None), [], [], "Fri 12:00", "active"),
        ("access", Terms(None), [], [], "Mon 06:00", "expired"),
        ("consumable", Terms(1, per_day=True), [], [], "Wed 12:00", "assigned"),
        ("consumable", Terms(1, per_day=True), ["Fri 12:00"], [], "Fri 13:00", "depleted"),
        ("consumable", Terms(1, per_day=True), ["Fri 12:00"], [], "Sat 06:00", "active"),
        ("one_time", Terms(), [], [], "Fri 12:00", "assigned"),
        ("one_time", Terms(), ["Fri 12:00"], [], "Mon 12:00", "collected"),
        ("one_time", Terms(), [], [], "Mon 12:00", "expired"),
        ("returnable", Terms(2), [], [], "Fri 12:00", "assigned"),
        ("returnable", Terms(2), ["Fri 10:00"] * 2, [], "Fri 12:00", "collected"),
        ("returnable", Terms(2), ["Fri 10:00"] * 2, ["Fri 11:00"], "Fri 12:00", "partial_return"),
        ("returnable", Terms(2), ["Fri 10:00"], ["Fri 11:00"], "Fri 12:00", "returned"),
        ("returnable", Terms(1, per_day=True), ["Fri 10:00"], [], "Sat 06:00", "overdue"),
    ],
)
def test_status_is_true_at_the_moment_it_is_read(item_type, terms, taken, returned, when, status):
    held = holding([terms], taken, returned, ItemType(item_type))
    assert status_of(0, ItemType(item_type), held, oslo(when)) == status
