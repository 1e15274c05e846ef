"""The festival that is measured: four days, 40 sections, 300 bands, 15 nested zones, 12 items and 20 rules.

Three in four sections and every band have days on site, and a tenth of the people have their own. Everyone is there
on the first two days, in which the scans are made.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from flask import Flask

from benchmarks.client import Client
from benchmarks.peer.pretix_peer import Person
from portal.core.db import work
from portal.entitlements.models import Rule
from tests.support.clock import today_and_around

SECTIONS, BANDS = 40, 300
_PARENTS = [None, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 6, 10, 13]


@dataclass
class Workload:
    festival_id: int
    people: Sequence[Person]
    zones: list[int] = field(default_factory=list)
    items: dict[str, int] = field(default_factory=dict)
    rules: list[dict[str, Any]] = field(default_factory=list)
    checkpoints: dict[str, int] = field(default_factory=dict)


def as_list(people: Sequence[Person]) -> str:
    """Seven in ten are crew, two in a band, one a guest. Guests leave before the last day."""
    lines = ["Name,Email,Barcode,Type,Section,Band,Diet,Departure"]
    departure = f"{date.fromisoformat(today_and_around()[1]) - timedelta(days=1):%d.%m.%Y}"
    for n, person in enumerate(people):
        kind = ("Crew",) * 7 + ("Artist",) * 2 + ("Guest",)
        section, band = f"Section {n // 10 % SECTIONS}", f"Band {n // 10 % BANDS}"
        groups = {"Crew": f"{section},", "Artist": f",{band}", "Guest": ","}[kind[n % 10]]
        diet, leaves = ("Anything", "Vegetarian", "Vegan")[n % 3], departure if kind[n % 10] == "Guest" else ""
        lines.append(f"{','.join(person)},{kind[n % 10]},{groups},{diet},{leaves}")
    return "\n".join(lines) + "\n"


def build(api: Client, people: Sequence[Person], rules_on: bool = True) -> Workload:
    workload = set_up(api, people, rules_on)
    import_people(api, as_list(people), len(people))
    return workload


def import_people(api: Client, text: str, rows: int) -> None:
    assert api.finish(api.upload("imports", text, read_days="true"))["created"] == rows


def set_up(api: Client, people: Sequence[Person], rules_on: bool) -> Workload:
    """All but the people. From here on, the client's paths start at the new festival."""
    _, last, day_starts_at = today_and_around()
    first = (date.fromisoformat(last) - timedelta(days=3)).isoformat()
    limits = {"scans_per_minute_per_device": 10**6, "scans_per_minute_per_user": 10**6}
    festival = api.post(
        "festivals",
        name="Benchmark",
        start_date=first,
        end_date=last,
        timezone="UTC",
        day_starts_at=day_starts_at,
        settings=limits,
    )
    api.prefix += f"/festivals/{festival['id']}"
    workload = Workload(festival["id"], people)
    _add_site(api, workload)
    days = [(date.fromisoformat(first) + timedelta(days=n)).isoformat() for n in range(4)]
    stays = [days[:2], days[:3], [*days[:2], days[3]]]
    for n in range(BANDS):
        api.post("groups", kind="performance", name=f"Band {n}", days=stays[n % 3])
    sections = [
        api.post("groups", kind="section", name=f"Section {n}", days=[*stays, None][n % 4])["id"]
        for n in range(SECTIONS)
    ]
    _add_rules(api, workload, sections, rules_on)
    return workload


def turn_rules_on(app: Flask, workload: Workload) -> None:
    """Without applying them."""
    with app.app_context(), work.unit_of_work():
        for rule in Rule.all_of(workload.festival_id):
            rule.is_active = True
    for each in workload.rules:
        each["is_active"] = True


def evaluate_from_nothing(api: Client, workload: Workload) -> None:
    result = api.finish(api.post(f"entitlement-rules/{workload.rules[0]['id']}/evaluate"))
    assert result is None or result["changed"] == len(workload.people)


def _add_site(api: Client, workload: Workload) -> None:
    zones, items = workload.zones, workload.items
    for n, parent in enumerate(_PARENTS):
        parent_id = None if parent is None else zones[parent]
        zones.append(
            api.post("zones", name=f"Zone {n}", parent_zone_id=parent_id, capacity=10**6 if n < 4 else None)["id"]
        )
    for name, item_type, more in [
        ("Site", "access", {"zone_ids": zones[:1]}),
        ("Backstage", "access", {"zone_ids": zones[1:2]}),
        ("Stage", "access", {"zone_ids": zones[4:5]}),
        ("Parking", "access", {"zone_ids": zones[3:4]}),
        *((meal, "consumable", {"per_day": True}) for meal in ("Breakfast", "Lunch", "Dinner")),
        ("Drink", "consumable", {}),
        ("Radio", "returnable", {"total_inventory": 10**5}),
        ("Key", "returnable", {}),
        ("T-shirt", "one_time", {"total_inventory": 10**6}),
        ("Bag", "one_time", {}),
    ]:
        items[name] = api.post("entitlement-items", name=name, item_type=item_type, **more)["id"]
    gate = api.post("checkpoints", name="Gate", checkpoint_type="gate", zone_id=zones[4])
    catering = api.post(
        "checkpoints", name="Catering", checkpoint_type="dispenser", entitlement_item_ids=[items["Lunch"]]
    )
    workload.checkpoints = {"gate": gate["id"], "catering": catering["id"]}


def _add_rules(api: Client, workload: Workload, sections: list[int], on: bool) -> None:
    def section(n: int) -> dict[str, Any]:
        return {"criteria_type": "festival_section", "criteria_model_id": sections[n]}

    def hours(least: float, most: float | None = None, every: float | None = None) -> dict[str, Any]:
        return {"criteria_type": "shift_hours", "min_shift_hours": least, "max_shift_hours": most, "every_hours": every}

    morning = api.post("entitlement-schedules", name="Morning", valid_time_from="07:00", valid_time_to="10:00")["id"]
    night = api.post("entitlement-schedules", name="Night", valid_time_from="22:00", valid_time_to="04:00")["id"]
    highest = {"stacking_behavior": "highest"}
    for item, criteria, more in [
        ("Site", ["all_participants"], {}),
        ("Backstage", ["all_crew"], {}),
        ("Backstage", ["all_travel_party"], {}),
        ("Backstage", [section(0)], {"stacking_behavior": "replace", "priority": 10, "entitlement_schedule_id": night}),
        ("Stage", [section(1)], {}),
        ("Parking", [hours(0.01)], {}),
        ("Breakfast", ["all_festival_members"], {"entitlement_schedule_id": morning}),
        ("Lunch", ["all_participants"], {"quantity": 3}),
        ("Lunch", [hours(8)], {}),
        ("Dinner", [hours(4, 5.99)], highest),
        ("Dinner", [hours(6, 9.99)], highest | {"quantity": 2}),
        ("Dinner", [hours(10)], highest | {"quantity": 3}),
        ("Dinner", ["all_travel_party"], {"quantity": 2}),
        ("Drink", ["all_guests"], {"quantity": 4}),
        ("Drink", [hours(6, every=6)], {"quantity": 2}),
        ("Drink", [section(2)], {"quantity": None, "stacking_behavior": "replace", "priority": 10}),
        ("Radio", [section(3), hours(0.01)], {"per_day": True}),
        ("Key", [section(4)], {}),
        ("T-shirt", ["all_crew", section(5) | {"negate": True}], {}),
        ("Bag", ["all_responders"], {}),
    ]:
        spelt_out = [{"criteria_type": each} if isinstance(each, str) else each for each in criteria]
        rule = {
            "name": f"Rule {len(workload.rules)}",
            "entitlement_item_id": workload.items[item],
            "criteria": spelt_out,
            "is_active": on,
        }
        workload.rules.append(api.post("entitlement-rules", **rule, **more))
