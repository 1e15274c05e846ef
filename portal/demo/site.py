"""The demo's zones, items, rules and checkpoints."""

from typing import Any

from portal.engine.words import GroupKind
from portal.entitlements import items, rules
from portal.festivals.models import Festival
from portal.participants import groups
from portal.scanning import checkpoints
from portal.zones import zones


def add_site(festival: Festival) -> None:
    zone_ids = _add_zones(festival)
    item_ids = _add_items(festival, zone_ids)
    _add_rules(festival, item_ids)
    _add_checkpoints(festival, zone_ids, item_ids)


def _add_zones(festival: Festival) -> dict[str, int]:
    ids: dict[str, int] = {}
    for name, parent, capacity in [
        ("Festival site", "", None),
        ("Backstage", "", None),
        ("Green room", "Backstage", 40),
    ]:
        ids[name] = zones.save(
            festival, zones.ZoneFields(name=name, parent_zone_id=ids.get(parent), capacity=capacity)
        ).id
    return ids


def _add_items(festival: Festival, zone_ids: dict[str, int]) -> dict[str, int]:
    catalogue: dict[str, list[dict[str, Any]]] = {
        "Passes": [
            {"name": "Site", "item_type": "access", "zone_ids": [zone_ids["Festival site"]]},
            {"name": "Backstage", "item_type": "access", "zone_ids": [zone_ids["Backstage"]]},
        ],
        "Food and drink": [
            {"name": "Meal", "item_type": "consumable", "per_day": True},
            {"name": "Drink", "item_type": "consumable"},
        ],
        "Gear": [
            {"name": "Radio", "item_type": "returnable", "total_inventory": 40},
            {"name": "T-shirt", "item_type": "one_time"},
        ],
    }
    ids = {}
    for order, (name, entries) in enumerate(catalogue.items()):
        category = items.save_category(festival, items.CategoryFields(name=name, sort_order=order))
        for entry in entries:
            ids[entry["name"]] = items.save(festival, items.ItemFields(**entry, entitlement_category_id=category.id)).id
    return ids


def _add_rules(festival: Festival, item_ids: dict[str, int]) -> None:
    security = groups.save(festival, groups.GroupFields(kind=GroupKind.SECTION, name="Security"))
    for name, item, quantity, criterion in [
        ("Everyone gets on site", "Site", 1, {"criteria_type": "all_participants"}),
        ("Crew backstage", "Backstage", 1, {"criteria_type": "all_crew"}),
        ("Bands backstage", "Backstage", 1, {"criteria_type": "all_travel_party"}),
        ("Crew meals", "Meal", 2, {"criteria_type": "all_crew"}),
        ("Band meals", "Meal", 3, {"criteria_type": "all_travel_party"}),
        ("Welcome drinks", "Drink", 4, {"criteria_type": "all_guests"}),
        ("Crew shirts", "T-shirt", 1, {"criteria_type": "all_crew"}),
        ("Security radios", "Radio", 1, {"criteria_type": "festival_section", "criteria_model_id": security.id}),
    ]:
        rule = {"name": name, "entitlement_item_id": item_ids[item], "quantity": quantity, "criteria": [criterion]}
        rules.save(festival, rules.RuleFields.model_validate(rule))


def _add_checkpoints(festival: Festival, zone_ids: dict[str, int], item_ids: dict[str, int]) -> None:
    for name, zone in [("Main gate", "Festival site"), ("Stage door", "Backstage"), ("Green room door", "Green room")]:
        gate = {"name": name, "checkpoint_type": "gate", "zone_id": zone_ids[zone]}
        checkpoints.save(festival, checkpoints.CheckpointFields.model_validate(gate))
    for name, handed_out in [
        ("Crew catering", ["Meal"]),
        ("Guest bar", ["Drink"]),
        ("Crew office", ["T-shirt", "Radio"]),
    ]:
        desk = {"name": name, "checkpoint_type": "dispenser", "entitlement_item_ids": [item_ids[n] for n in handed_out]}
        checkpoints.save(festival, checkpoints.CheckpointFields.model_validate(desk))
