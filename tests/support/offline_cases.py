"""Runs the shared cases through the Python engine.

After changing the engine, write the generated ones anew: `python -m tests.support.offline_cases`.
"""

import json
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import chain, repeat
from pathlib import Path
from random import Random
from types import SimpleNamespace

from portal.credentials.codes import hash_code
from portal.engine.allowances import Allowance, Terms, allowances_of
from portal.engine.enums import Action, CheckpointType, CredentialStatus, Direction, ItemType, Reentry
from portal.engine.holdings import Movement, hold
from portal.engine.scans.decision import allowed_actions, decide_scan
from portal.engine.scans.facts import Bearer, CheckpointRules, Facts, Item, Requirement, ScanRequest, Unit
from portal.engine.schedules import Schedule
from portal.engine.spans import Span
from portal.engine.zones import Passage, Zone, ZoneTree
from portal.offline import encoding
from portal.scanning.gathering import GatheredFacts
from portal.scanning.recording import answer_for
from tests.support.clock import CALENDAR, FRI, SAT, oslo

FILE = Path(__file__).parent.parent / "offline/cases.json"
SALT, PLACE = "salt", "Here"
HEAD = {"salt": SALT, "name": PLACE, "timezone": "Europe/Oslo", "whole": True, "last_scan_id": 0, "removed": []}


def instant(ms):
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=ms)


def items_from(listed):
    return tuple(Item(item["id"], item["name"], ItemType(item["item_type"])) for item in listed)


def held_by(person, item_id):
    return person["holdings"].get(str(item_id)) or person["holdings"].get(f"{encoding.LOCKED}{item_id}", {})


def lines_of(answer):
    """Takes an answer as JSON. One line for the scan, and one for each item."""
    count = answer["headcount"] and answer["headcount"]["count"]
    lines = [[*(answer[name] for name in ("scan_type", "colour", "reason", "message", "kind", "headline")), count]]
    for item in answer["items"]:
        shown = ("name", "result", "reason", "remaining", "out", "message")
        lines.append([*(item[name] for name in shown), " ".join(item["units_out"])])
    return ["|".join("" if part is None else str(part) for part in line).rstrip("|") for line in lines]


class World:
    """One checkpoint and its log, from a case's bundle. What is left is replayed from the log, as on the server."""

    def __init__(self, bundle):
        self.bundle, self.log, rules = bundle, [], bundle["post"]
        self.rules = CheckpointRules(
            CheckpointType(rules["checkpoint_type"]),
            items_from(rules["items"]),
            ZoneTree(Zone(**zone) for zone in rules["zones"].values()),
            rules["zone_id"],
            Direction(rules["direction"]),
            Reentry(rules["reentry"]),
            rules["auto_dispense"],
            rules["scanning_enabled"],
            rules.get("festival_closed", False),
            items_from(rules.get("hand_outs", ())),
            show_count=rules.get("show_count", False),
            units={unit["id"]: Unit(**unit) for unit in bundle.get("units", ())},
            requirements=tuple(Requirement(**each) for each in rules.get("requirements", ())),
        )

    def answer(self, step):
        if step.get("undo"):
            self.log.pop()
            return ["undone"]
        now, (person, credential) = oslo(step["at"]), self._find(step["identifier"])
        day = CALENDAR.day_of(now)
        facts = Facts(self._rules_by_now(), now, CALENDAR.span_of(day), items=self.rules.items)
        facts.bearer = person and self._bearer(person, credential, now)
        facts.unit_holders = {
            loan.unit_id: each["id"]
            for each in self.bundle["participants"]
            for item in self.rules.items
            for loan in self._holding(each, item).loans
            if loan.unit_id
        }
        facts.stock = {int(id_): left - self._taken(int(id_)) for id_, left in self.bundle["stock"].items()}
        places = [place for each in self.bundle["participants"] if (place := self._place(each)) and place.zone_id]
        facts.occupancy = self.rules.zones.occupancy([(place.zone_id, place.day, 1) for place in places], day)
        items = frozenset(step["items"]) if "items" in step else None
        action, quantity = Action(step.get("action", "auto")), step.get("quantity", 1)
        verdict = decide_scan(facts, ScanRequest(action, items, quantity, step.get("unit"), "override" in step))
        if not verdict.reason and verdict.scan_type is not Action.VERIFY:
            self.log.append((person["id"], now, verdict))
        setup = SimpleNamespace(rules=facts.rules, calendar=CALENDAR, settings=SimpleNamespace(pii_level=None))
        return lines_of(answer_for(setup, GatheredFacts(facts, day), verdict).model_dump(mode="json"))

    def _rules_by_now(self):
        """A lost unit that crosses the counter has been found."""
        moved = {unit_id for _who, _at, verdict in self.log for each in verdict.items for unit_id in each.unit_ids}
        units = self.rules.units
        found = {id_: unit._replace(state=None) for id_, unit in units.items() if id_ in moved and unit.state == "lost"}
        return replace(self.rules, units=units | found)

    def _find(self, code):
        wanted = hash_code(SALT, code)[: encoding.HASH_BYTES].hex()
        people = self.bundle["participants"]
        return next(((p, c) for p in people for c in p["credentials"] if c["hash"] == wanted), (None, None))

    def _bearer(self, person, credential, now):
        expires_at = credential.get("expires_at") and instant(credential["expires_at"])
        status = CredentialStatus(credential.get("status", "active"))
        has_ended = "blocked_until" in person and instant(person["blocked_until"]) <= now
        blocked, day = person.get("blocked", False) and not has_ended, CALENDAR.day_of(now)
        bearer = Bearer(status, credential.get("reason"), expires_at, blocked, block_line=person.get("block_line"))
        bearer.needs = {
            int(id_): lapses_at and instant(lapses_at) for id_, lapses_at in person.get("needs", {}).items()
        }
        holdings = {item.id: self._holding(person, item) for item in self.rules.items + self.rules.hand_outs}
        bearer.holdings = {id_: each for id_, each in holdings.items() if held_by(person, id_) or each.loans}
        place = self._place(person)
        bearer.zone_id = place and self.rules.zones.whereabouts(place.zone_id, place.day, day)
        entries = [Movement(each.at, 0, PLACE) for each in self._passages(person) if each.is_entry]
        bearer.last_entry = entries[-1] if entries and self.rules.reentry is not Reentry.FREE else None
        return bearer

    def _holding(self, person, item):
        held = held_by(person, item.id)
        allowances = [
            Allowance(
                each["quantity"],
                tuple(Span(instant(start), instant(end)) for start, end in each["spans"]),
                date.min if each["daily"] else None,
                each["has_hours"],
                tuple((date.fromisoformat(day), instant(opens)) for day, opens in each.get("on_site", ())),
            )
            for each in (self.bundle["allowances"][held["allowances"]] if held else ())
        ]
        movements = [moved for who, moved in self._movements(item.id) if who == person["id"]]
        return hold(item.item_type, enumerate(allowances), movements, held.get("revoked", False))

    def _movements(self, item_id):
        moved = ((who, at, each) for who, at, verdict in self.log for each in verdict.items if each.item.id == item_id)
        for who, at, each in moved:
            if each.taken_from:
                yield each.taken_from, Movement(at, -1, PLACE, unit_id=each.unit_ids[0])
            for _charged, unit_id in zip(each.charged, chain(each.unit_ids, repeat(None)), strict=False):
                yield who, Movement(at, each.change, PLACE, unit_id=unit_id)

    def _taken(self, item_id):
        return sum(moved.change for _who, moved in self._movements(item_id))

    def _passages(self, person):
        return [
            Passage(at, CALENDAR.day_of(at), self.rules.zone_id, verdict.scan_type is Action.ACCESS_IN)
            for who, at, verdict in self.log
            if who == person["id"] and self.rules.zone_id and not verdict.moves_nobody
        ]

    def _place(self, person):
        return self.rules.zones.place_after(self._passages(person))


def make_up(seed, with_days=False, with_requirements=False):
    chance = Random(seed)
    rules = _rules(chance)
    holdings = encoding.Holdings()
    people = [_person(chance, n, rules, holdings, with_days) for n in range(1, chance.randint(2, 4))]
    if with_requirements:
        rules = _with_requirements(chance, rules, people)
    stocked = rules.items if rules.checkpoint_type is CheckpointType.DISPENSER else rules.hand_outs
    bundle = {
        "post": encoding.checkpoint_rules(rules, rules.items),
        "stock": {item.id: chance.randint(0, 5) for item in stocked if chance.random() < 0.3},
        "units": encoding.units(rules.units.values(), {}),
        "participants": people,
        "allowances": holdings.allowances(),
    }
    bundle = json.loads(json.dumps(bundle))
    world, steps, now, can_undo = World(bundle), [], oslo(chance.choice(["Wed 23:00", "Fri 09:00", "Sun 09:00"])), False
    if with_days and seed % 4 == 0:
        now -= timedelta(days=6)
    for _ in range(14):
        now += timedelta(minutes=chance.choice([0, 1, 30, 60, 60, 180, 660]))
        step = {"undo": True} if can_undo and chance.random() < 0.15 else _scan(chance, rules, people, now)
        if steps and steps[-1]["answer"][0].split("|")[1:2] == ["red"] and chance.random() < 0.3:
            step = {name: value for name, value in steps[-1].items() if name != "answer"} | {"override": True}
        logged = len(world.log)
        steps.append(step | {"answer": world.answer(step)})
        can_undo = len(world.log) > logged
    return {"name": f"generated {seed}", "bundle": bundle, "steps": steps}


def _rules(chance):
    checkpoint_type = chance.choices(list(CheckpointType), [4, 5, 1])[0]
    kinds = {"gate": [ItemType.ACCESS], "dispenser": list(ItemType)[1:], "scanner": list(ItemType)}[checkpoint_type]
    items = tuple(
        Item(n, f"Item {n}", chance.choice(kinds)) for n in range(1, chance.randint(2, 3) + 1 - chance.randint(0, 1))
    )
    enabled = chance.random() > 0.02
    if checkpoint_type is not CheckpointType.GATE:
        numbered = [item for item in items if item.item_type is ItemType.RETURNABLE and chance.random() < 0.7]
        units = [
            Unit(item.id * 10 + n, item.id, f"R-{n}", chance.choice([None] * 5 + ["lost", "damaged"]))
            for item in numbered
            for n in (1, 2)
        ]
        rules = CheckpointRules(checkpoint_type, items, ZoneTree([]), scanning_enabled=enabled)
        return replace(rules, auto_dispense=chance.random() < 0.8, units={unit.id: unit for unit in units})
    zones = [
        Zone(n, f"Zone {n}", n - 1 or None, chance.choice([None, None, 1, 2]), chance.random() < 0.3) for n in (1, 2)
    ]
    direction = chance.choices(list(Direction), [4, 1, 4])[0]
    zone_id = chance.choice([1, 2, 2])
    rules = CheckpointRules(
        checkpoint_type, items, ZoneTree(zones), zone_id, direction, chance.choice(list(Reentry)), True, enabled
    )
    hand_outs = (Item(8, "Drink", ItemType.CONSUMABLE), Item(9, "Bag", ItemType.ONE_TIME))
    return replace(rules, hand_outs=hand_outs[chance.randint(0, 4) :], show_count=chance.random() < 0.4)


def _with_requirements(chance, rules, people):
    if rules.checkpoint_type is CheckpointType.DISPENSER:
        return rules
    pass_ids = [item.id for item in rules.items if rules.checkpoint_type is CheckpointType.GATE]
    for person in people:
        lapses = [None, oslo("Fri 06:00"), oslo("Fri 10:00"), oslo("Sat 06:00"), oslo("2027-08-01 06:00")]
        if needs := {id_: chance.choice(lapses) for id_ in (1, 2) if chance.random() < 0.5}:
            encoding.add_needs(person, needs, pass_ids, CALENDAR.span.end)
    return replace(rules, requirements=(Requirement(1, "Safety briefing"), Requirement(2, "Forklift licence")))


def _person(chance, number, rules, holdings, with_days):
    status = chance.choices(list(CredentialStatus), [1, 3, 3, 3])[0]
    good = (
        hash_code(SALT, f"good-{number}"),
        CredentialStatus.ACTIVE,
        None,
        chance.choice([None] * 7 + [oslo("Fri 12:00")]),
    )
    other = hash_code(SALT, f"other-{number}"), status, chance.choice([None, "Left on a bus"]), None
    person = {"id": number, "credentials": [encoding.credential(*good), encoding.credential(*other)], "holdings": {}}
    for item in rules.items + rules.hand_outs:
        terms = [_terms(chance, item) for _ in range(chance.choices([0, 1, 2], [1, 6, 2])[0])]
        if with_days:
            terms[:1] = [replace(each, days=tuple(sorted(chance.sample(CALENDAR.days, 2)))) for each in terms[:1]]
        allowances = [(n, allowance) for n, each in enumerate(terms) for allowance in allowances_of(each, CALENDAR)]
        if (revoked := chance.random() < 0.3) or allowances:
            person["holdings"][item.id] = holdings.encode(hold(item.item_type, allowances, [], revoked))
    blocks = [{}, {"block_line": "Call Kim"}, {"blocked_until": encoding.ms(oslo("Fri 12:00"))}]
    return person | ({"blocked": True} | chance.choice(blocks) if chance.random() < 0.08 else {})


def _terms(chance, item):
    def hours(opens, closes):
        return {"opens": time(opens), "closes": time(closes)}

    schedules = [None] * 6 + [Schedule(**hours(10, 14)), Schedule(FRI, FRI, **hours(22, 8)), Schedule(FRI, SAT)]
    is_pass = item.item_type is ItemType.ACCESS
    quantity = None if is_pass else chance.choice([1, 1, 2, 3, None])
    return Terms(quantity, not is_pass and chance.random() < 0.4, schedule=chance.choice(schedules))


def _scan(chance, rules, people, now):
    number = chance.choice(people)["id"]
    code = chance.choices([f"good-{number}", f" GOOD-{number}\x1d\n", f"other-{number}", "nobody"], [24, 1, 3, 1])[0]
    step = {"at": f"{now.astimezone(CALENDAR.zone):%Y-%m-%d %H:%M}", "identifier": code}
    own = sorted(allowed_actions(rules.checkpoint_type) - {Action.AUTO, Action.VERIFY})
    lends = any(item.item_type is ItemType.RETURNABLE for item in rules.items)
    if own and chance.random() < (0.7 if lends else 0.25):
        step["action"] = chance.choice(own)
    if rules.units and "action" in step and chance.random() < 0.75:
        step["unit"] = chance.choice(["R-1", "R-1", "r-1", "R-2", "R-2", "R-99"])
    elif rules.checkpoint_type is CheckpointType.DISPENSER and chance.random() < 0.2:
        step["quantity"] = chance.randint(2, 3)
    if chance.random() < 0.1:
        step["items"] = [chance.choice(rules.items).id]
    return step


def read_cases():
    return json.loads(FILE.read_text())


if __name__ == "__main__":
    cases = [case for case in read_cases() if not case["name"].startswith("generated")]
    cases += map(make_up, range(200))
    cases += (make_up(seed, with_days=True) for seed in range(1000, 1024))
    cases += (make_up(seed, with_requirements=True) for seed in range(2000, 2040))
    FILE.write_text("[\n" + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]\n")
