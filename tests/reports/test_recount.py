"""A seeded festival, and each report against a plain recount of its scans."""

from collections import Counter
from datetime import timedelta
from random import Random
from types import SimpleNamespace
from typing import NamedTuple

from tests.support.clock import OSLO, oslo
from tests.support.reports import exported, figures

DAYS = ["2027-07-15", "2027-07-16", "2027-07-17", "2027-07-18"]
NOW = "Sat 15:00"
CREW = 9


class Seen(NamedTuple):
    at: object
    place: str
    name: str
    kind: str
    reason: str | None
    undone: bool = False

    @property
    def day(self):
        return (self.at.astimezone(OSLO) - timedelta(hours=6)).date().isoformat()

    @property
    def stands(self):
        return not self.reason and not self.undone


def build(fest):
    sections = [fest.group("Bar"), fest.group("Stage")]
    people = [
        fest.person(
            f"Person {n}", group_ids=[sections[n % 2]["id"]], fields={"Diet": ["Vegan", "Meat", "vegan"][n % 3]}
        )
        for n in range(CREW)
    ]
    people += [fest.person("Guest", participant_type="guest")]
    fest.person("Never Came", participant_type="guest")
    site = fest.zone("Site", overnight=True)
    backstage = fest.zone("Backstage", parent_zone_id=site["id"], capacity=50)
    meal, radio = fest.item("Meal", per_day=True, price=7.5), fest.item("Radio", "returnable", total_inventory=20)
    fest.rule(fest.pass_for(site), name="Passes")
    fest.rule(meal, quantity=2, name="Meals")
    fest.rule(radio, quantity=2, name="Radios")
    places = [
        fest.gate(site, "Main", direction="both"),
        fest.gate(backstage, "Door", direction="both"),
        fest.dispenser(meal, name="Tent"),
        fest.dispenser(meal, name="Van"),
        fest.dispenser(radio, name="Office"),
    ]
    return SimpleNamespace(people=people, places={place["name"]: place for place in places})


def play(fest, at, site):
    """Through both nights. Some scans are undone, and some are made offline and uploaded at the end."""
    chance, log, offline = Random(8), [], []
    actions = {"Main": ["access_in", "access_in", "access_out"], "Office": ["dispense", "dispense", "return"]}
    actions["Door"] = actions["Main"]
    for step in range(170):
        when = oslo("Thu 09:00") + timedelta(minutes=19 * step)
        at(f"{when.astimezone(OSLO):%F %H:%M}")
        person, place = chance.choice(site.people), chance.choice(list(site.places))
        action = chance.choice(actions.get(place, ["dispense"]))
        if step % 9 == 4 and place != "Office" and person["name"] != "Guest":
            offline.append((person, Seen(when, place, person["name"], action, None)))
            continue
        answer = fest.scan(site.places[place], person, action=action, notes=f"No. {step}")
        undone = answer["result"] == "granted" and step % 7 == 0
        if undone:
            fest.post(f"scans/{answer['scan_id']}/undo", reason="A slip")
        log.append(Seen(when, place, person["name"], answer["scan_type"], answer["reason"], undone))
    at(NOW)
    for person, seen in offline:
        upload(fest, site.places[seen.place], person, seen)
    return sorted(log + [seen for _, seen in offline])


def upload(fest, place, person, seen):
    scan = {"identifier": person["code"], "action": seen.kind, "nonce": f"late-{seen.at.timestamp():.0f}"}
    scan |= {"scanned_at": seen.at.isoformat(), "result": "granted"}
    answer = fest.post(f"checkpoints/{place['id']}/sync", device_id="b", sent_at=oslo(NOW).isoformat(), scans=[scan])
    assert answer["results"][0]["status"] in ("recorded", "conflict")


def test_every_report_agrees_with_a_plain_recount_of_the_log(fest, at):
    log = play(fest, at, build(fest))
    assert any(seen.undone for seen in log)
    assert any(seen.kind == "return" and seen.stands for seen in log)
    meals = [seen for seen in log if seen.stands and seen.place in ("Tent", "Van")]
    assert any(meal.at.astimezone(OSLO).hour < 6 for meal in meals)
    check_meals(fest, meals)
    check_gear(fest, log)
    check_gates(fest, log)
    check_zones(fest, log)
    check_arrivals(fest, log)
    check_rules(fest, log, meals)


def check_meals(fest, meals):
    eaten = Counter((meal.day, meal.name) for meal in meals)
    by_day = {}
    for day in DAYS:
        counts = [count for (on, _), count in eaten.items() if on == day]
        by_day[day,] = (2 * CREW, sum(counts), 2 * CREW - sum(min(2, count) for count in counts))
    assert figures(fest, "consumption", ["Day"], ["Due", "Used", "Unused"]) == by_day
    places = Counter(meal.place for meal in meals)
    assert figures(fest, "consumption", ["Checkpoint"], ["Used"], table="checkpoints") == as_figures(places)
    sections = Counter(["Bar", "Stage"][int(meal.name[-1]) % 2] for meal in meals)
    assert figures(fest, "consumption", ["Group"], ["Used"], table="split") == as_figures(sections)
    assert exported(fest, "consumption", table="items")[0]["Cost"] == f"{7.5 * len(meals):.2f}"
    diets = figures(fest, "catering", ["Diet"], [DAYS[0], "Total"], split="field:Diet")
    assert diets == {("Vegan",): (12, 48), ("Meat",): (6, 24)}
    [live] = fest.get("dashboard")["meals"]
    assert (live["due"], live["served"]) == by_day[DAYS[2],][:2]


def check_gear(fest, log):
    out = Counter()
    for seen in log:
        if seen.stands and seen.place == "Office":
            out[seen.name] += 1 if seen.kind == "dispense" else -1
    assert Counter(row["Name"] for row in exported(fest, "outstanding")) == +out
    stock = figures(fest, "gear", ["Item"], ["Out or given", "Left"], table="stock")
    assert stock == {("Radio",): (out.total(), 20 - out.total())}
    assert fest.get("dashboard")["gear"][0]["out"] == out.total()


def check_gates(fest, log):
    hours = {}
    for seen in log:
        column = 4 if seen.undone else 3 if seen.reason else {"access_in": 0, "access_out": 1}.get(seen.kind, 2)
        hours.setdefault((f"{seen.at.astimezone(OSLO):%F %H}:00:00", seen.place), [0] * 5)[column] += 1
    found = figures(fest, "gates", ["From", "Checkpoint"], ["In", "Out", "Other", "Refused", "Undone"], table="hours")
    assert found == {key: tuple(counts) for key, counts in hours.items()}
    refusals = Counter((seen.reason, seen.place) for seen in log if seen.reason and seen.day == DAYS[1])
    found = figures(fest, "gates", ["Reason", "Checkpoint"], ["Refused"], table="refusals", day=DAYS[1])
    assert found == {key: (count,) for key, count in refusals.items()}
    assert [row["Time"] for row in exported(fest, "scans")] == [f"{seen.at.astimezone(OSLO):%F %T}" for seen in log]


def check_zones(fest, log):
    peaks, site = {}, set()
    for day in DAYS[:3]:
        backstage = set()  # The site keeps its people overnight, and backstage does not.
        peaks["Site", day] = len(site)
        for seen in (seen for seen in log if seen.stands and seen.day == day):
            if seen.kind == "access_in":
                site.add(seen.name)
            if (seen.kind, seen.place) == ("access_out", "Main"):
                site.discard(seen.name)
            if (seen.kind, seen.place) == ("access_in", "Door"):
                backstage.add(seen.name)
            elif seen.kind.startswith("access"):
                backstage.discard(seen.name)
            for zone, inside in (("Site", site), ("Backstage", backstage)):
                peaks[zone, day] = max(peaks.get((zone, day), 0), len(inside))
    found = figures(fest, "occupancy", ["Zone", "Day"], ["Peak"], table="peaks")
    assert found == {key: (people,) for key, people in peaks.items() if people}
    assert figures(fest, "occupancy", ["Zone"], ["Peak"], table="peaks", day=DAYS[1])["Site",] == found["Site", DAYS[1]]
    roll_call = {row["Name"]: row["Zone"] for row in exported(fest, "occupancy", table="roll-call")}
    assert roll_call == {name: "Backstage" if name in backstage else "Site" for name in site}
    assert fest.get("dashboard")["on_site"] == len(site)


def check_arrivals(fest, log):
    first = {seen.name: f"{seen.at.astimezone(OSLO):%F %T}" for seen in reversed(log) if seen.stands}
    assert {row["Name"]: row["First seen"] for row in exported(fest, "arrivals", table="come")} == first
    assert [row["Name"] for row in exported(fest, "arrivals", table="missing")] == sorted(
        {"Guest", "Never Came"} - first.keys()
    )
    today = {seen.name for seen in log if seen.stands and seen.day == DAYS[2]}
    found = figures(fest, "arrivals", ["Type"], ["Expected", "Have come"], day=DAYS[2], split="type")
    assert found == {("crew",): (CREW, len(today)), ("guest",): (2, 0)}


def check_rules(fest, log, meals):
    entered = {seen.name for seen in log if seen.stands and seen.kind == "access_in"}
    lent = {seen.name for seen in log if seen.stands and (seen.place, seen.kind) == ("Office", "dispense")}
    assert figures(fest, "sources", ["Rule"], ["People", "Given", "Used"]) == {
        ("Meals",): (CREW, CREW * 8, len(meals)),
        ("Passes",): (CREW, CREW, len(entered)),
        ("Radios",): (CREW, CREW, len(lent)),
    }


def as_figures(counts):
    return {(key,): (count,) for key, count in counts.items()}
