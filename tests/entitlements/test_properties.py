"""Made-up festivals from fixed seeds, entered through the API."""

from random import Random

import pytest

from tests.support.days import EVERY_DAY
from tests.support.shifts import add_shift, assign, by_day, hours

pytestmark = pytest.mark.sqlite_only

SEEDS = range(5)


class World:
    """The seed decides the facts. `steps` enters them; rules keep their order, as their ids break ties."""

    def __init__(self, fest, seed):
        self.fest, self.chance = fest, Random(seed)
        self.groups = [fest.group(), fest.group("The Tides", "performance")]
        self.items = [fest.item(per_day=True), fest.item("Pass", "access")]
        self.schedules = [None, None, fest.schedule(valid_days=[5, 6])["id"]]
        self.people = [fest.person(f"Person {n}") for n in range(5)]
        starts = ["Fri 08:00", "Fri 12:00", "Fri 23:00", "Sat 10:00"]
        self.shifts = [add_shift(fest, start, self.chance.randint(2, 11), allow_overlap=True) for start in starts]
        self.rules = [self.some_rule() for _ in range(5)]
        self.facts = [self._profile(person) for person in self.people]
        self.facts += [
            self._assignment(shift, person) for shift in self.shifts for person in self.chance.sample(self.people, 2)
        ]
        self.facts += [self._days(f"groups/{group['id']}") for group in self.groups]
        self.facts += [self._days(f"participants/{person['id']}") for person in self.people[:2]]

    def some_rule(self):
        pick = self.chance.choice
        criteria = [
            *({"criteria_type": kind} for kind in ("all_crew", "all_participants", "all_travel_party")),
            {"criteria_type": "group", "criteria_model_id": pick(self.groups)["id"], "negate": pick([False, True])},
            hours(pick([0.01, 4, 8])),
            hours(every=4),
        ]
        return {
            "name": "A rule",
            "entitlement_item_id": pick([*self.items, self.items[0]])["id"],
            "criteria": self.chance.sample(criteria, pick([1, 1, 2])),
            "quantity": pick([1, 2, 3]),
            "per_day": pick([True, True, False]),
            "priority": pick([0, 0, 5]),
            "stacking_behavior": pick(["stack", "highest", "replace"]),
            "entitlement_schedule_id": pick(self.schedules),
            "any_day": pick([False, False, False, True]),
        }

    def _profile(self, person):
        kind, groups = self.chance.choice(["crew", "guest"]), self.chance.sample(self.groups, self.chance.randint(0, 2))
        ids = [group["id"] for group in groups]
        return lambda: self.fest.patch(f"participants/{person['id']}", participant_type=kind, group_ids=ids)

    def _days(self, path):
        days = self.chance.sample(EVERY_DAY, self.chance.randint(1, 3))
        return lambda: self.fest.patch(path, days=days)

    def _assignment(self, shift, person):
        return lambda: assign(self.fest, shift, person)

    def enter(self, chance=None):
        """All facts and then the rules, or with `chance` all mixed up."""
        steps, rules = [*self.facts, *[None] * len(self.rules)], iter(self.rules)
        if chance:
            chance.shuffle(steps)
        for step in steps:
            step() if step else self.fest.post("entitlement-rules", **next(rules))
        return self

    def state(self):
        rules = [rule["id"] for rule in self.fest.all("entitlement-rules")]
        people = [person["id"] for person in self.people]
        return {
            (people.index(each["participant_id"]), rules.index(each["entitlement_rule_id"])): [
                each[name] for name in ("quantity", "per_day", "quantity_by_day", "days")
            ]
            for each in self.fest.all("entitlements")
            if each["status"] != "revoked"
        }


@pytest.mark.parametrize("seed", SEEDS)
def test_order_of_entry_never_matters_and_a_second_evaluation_changes_nothing(fest, owner, at, seed):
    assert World(fest, seed).enter(Random(seed)).state() == World(owner.festival(), seed).enter().state() != {}
    before = fest.all("entitlements")
    at("Fri 12:01")
    fest.post(f"entitlement-rules/{fest.all('entitlement-rules')[0]['id']}/evaluate")
    assert fest.all("entitlements") == before


@pytest.mark.parametrize("seed", SEEDS)
def test_step_by_step_evaluation_equals_evaluation_from_nothing(fest, owner, seed):
    winding, direct = World(fest, seed).enter(Random(seed)), World(owner.festival(), seed)
    for n, rule in enumerate(fest.all("entitlement-rules")[:3]):
        fest.patch(f"entitlement-rules/{rule['id']}", **winding.some_rule())
        direct.rules[n] = direct.some_rule()
    for fact in direct.facts:
        fact()
    for world in (winding, direct):
        world.fest.delete(f"shifts/{world.shifts[seed % 4]['id']}")
        world.fest.patch("", day_starts_at="00:00")
    direct.facts = []
    assert winding.state() == direct.enter().state()


@pytest.mark.parametrize("seed", SEEDS)
def test_preview_equals_what_saving_then_does(fest, seed):
    world = World(fest, seed).enter()
    lunch = world.items[0]

    def held():
        return [by_day(fest, person, lunch) for person in world.people]

    # Daily only, so that the day's quantities are all there is to compare.
    rules = [rule for rule in fest.all("entitlement-rules") if rule["entitlement_item_id"] == lunch["id"]]
    for rule in rules:
        fest.patch(f"entitlement-rules/{rule['id']}", per_day=True)
    after = held()
    for rule in [*rules[:2], None]:
        draft, before = world.some_rule() | {"entitlement_item_id": lunch["id"], "per_day": True}, after
        seen = fest.post("entitlement-rules/preview", id=rule and rule["id"], **draft)
        fest.patch(f"entitlement-rules/{rule['id']}", **draft) if rule else fest.post("entitlement-rules", **draft)
        after = held()
        effects = [
            "changed" if any(old) and any(new) else "gained" if any(new) else "lost"
            for old, new in zip(before, after, strict=True)
            if old != new
        ]
        assert all(seen[effect] == effects.count(effect) for effect in ("gained", "lost", "changed"))
        totals = [sum(day) for day in zip(*after, strict=True)]
        assert [each["after"] for each in seen["totals"] if each["after"]] == [total for total in totals if total]
