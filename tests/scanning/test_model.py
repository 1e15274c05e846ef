"""Scans, returns, undos, revocations and rule changes in a seeded mix, against a model that only counts."""

from collections import Counter
from random import Random
from typing import NamedTuple

import pytest

from portal.entitlements import ledger

STOCK = {"lunch": 7, "radio": 3}
CAPACITY = {"site": 3, "pit": 1}
INSIDE = {None: set(), "site": {"site"}, "pit": {"site", "pit"}}


class Done(NamedTuple):
    scan_id: int
    who: int
    what: str
    change: int


class Show:
    def __init__(self, fest, chance):
        self.fest, self.chance = fest, chance
        site = fest.zone("site", capacity=CAPACITY["site"])
        self.zones = {"site": site, "pit": fest.zone("pit", capacity=CAPACITY["pit"], parent_zone_id=site["id"])}
        fest.rule(fest.pass_for(site))
        kinds = {"lunch": "consumable", "radio": "returnable"}
        self.items = {name: fest.item(name, kind, total_inventory=STOCK[name]) for name, kind in kinds.items()}
        self.rules = {name: fest.rule(item, quantity=2) for name, item in self.items.items()}
        self.points = {name: fest.dispenser(item) for name, item in self.items.items()}
        self.points |= {name: fest.gate(zone, direction="both") for name, zone in self.zones.items()}
        self.people = [fest.person(f"Person {n}") for n in range(4)]
        self.status = ["active"] * 4
        self.allowed, self.suspended, self.standing = dict.fromkeys(STOCK, 2), set(), []

    def taken(self, what, who=None):
        return sum(done.change for done in self.standing if done.what == what and who in (None, done.who))

    def zones_of(self, who):
        zone = None
        for done in self.standing:
            if done.who == who and done.what in CAPACITY:
                if done.change > 0:
                    zone = done.what
                elif done.what in INSIDE[zone]:
                    zone = "site" if done.what == "pit" else None
        return INSIDE[zone]

    def occupancy(self):
        return Counter(zone for who in range(4) for zone in self.zones_of(who))

    def scan(self, who, what, action, change, expected):
        answer = self.fest.scan(self.points[what], self.people[who], action=action, quantity=abs(change))
        assert (answer["result"] == "granted") == expected, answer
        if expected:
            self.standing.append(Done(answer["scan_id"], who, what, change))

    def take(self, who):
        what, units = self.chance.choice(list(STOCK)), self.chance.choice([1, 1, 2])
        fits = self.taken(what, who) + units <= self.allowed[what] and self.taken(what) + units <= STOCK[what]
        self.scan(who, what, "dispense", units, fits and who not in self.suspended)

    def give_back(self, who):
        self.scan(who, "radio", "return", -1, self.taken("radio", who) > 0)

    def enter(self, who):
        zone = self.chance.choice(list(CAPACITY))
        fits = all(self.occupancy()[each] < CAPACITY[each] for each in INSIDE[zone] - self.zones_of(who))
        self.scan(who, zone, "access_in", 1, fits and who not in self.suspended)

    def leave(self, who):
        self.scan(who, self.chance.choice(list(CAPACITY)), "access_out", -1, True)
        if self.status[who] == "revoked":
            self.standing.pop()  # Anyone may have picked up that badge.

    def undo(self, who):
        if own := [done for done in self.standing if done.who == who]:
            done = self.chance.choice(own[-4:])
            status = self.fest.client.post(f"{self.fest.prefix}/scans/{done.scan_id}/undo", json={}).status_code
            assert status == 200 or (status, done.what) == (409, "radio")
            if status == 200:
                self.standing.remove(done)

    def suspend_or_restore(self, who):
        who = min(self.suspended, default=who)
        self.suspended ^= {who}
        status = self.chance.choice(["suspended", "revoked"]) if who in self.suspended else "active"
        self.status[who] = status
        self.fest.patch(f"credentials/{self.people[who]['credentials'][0]['id']}", status=status)

    def change_rule(self, who):
        what = self.chance.choice(list(STOCK))
        self.allowed[what] = quantity = self.chance.randint(0, 3)
        self.fest.patch(f"entitlement-rules/{self.rules[what]['id']}", quantity=quantity or 1, is_active=quantity > 0)

    def check(self):
        for name, zone in self.zones.items():
            assert self.fest.get(f"zones/{zone['id']}/occupancy")["count"] == self.occupancy()[name]
        out = Counter(loan["participant_id"] for loan in self.fest.all("loans"))
        assert [out[person["id"]] for person in self.people] == [self.taken("radio", who) for who in range(4)]
        with self.fest.app.app_context():
            stock = ledger.stock_left([item["id"] for item in self.items.values()])
        for name, item in self.items.items():
            assert stock[item["id"]] == STOCK[name] - self.taken(name) >= 0


@pytest.mark.parametrize("seed", range(2))
def test_nobody_takes_more_than_they_hold_and_the_counts_agree_with_the_log(fest, seed):
    chance = Random(seed)
    show = Show(fest, chance)
    steps = [show.take, show.give_back, show.enter, show.leave, show.undo, show.suspend_or_restore, show.change_rule]
    for step in chance.choices(steps, weights=[6, 3, 4, 2, 4, 1, 1], k=120):
        step(chance.randrange(4))
        show.check()
