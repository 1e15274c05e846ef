"""The demo's zones, items, rules and checkpoints: the music festival preset, and a little more."""

from portal.entitlements import rules
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import units
from portal.presets.building import build
from portal.presets.outlines import OUTLINES, Preset
from portal.zones.models import Zone

_DESCRIPTIONS = {"Backstage": "Behind the main stage", "Green room": "Dressing rooms and the artists' lounge"}


def add_site(festival: Festival, size: int) -> None:
    build(festival, OUTLINES[Preset.MUSIC_FESTIVAL])
    room = max(size, 200)
    for zone in Zone.all_of(festival.id):
        zone.capacity = {"Festival site": room * 5 // 4, "Backstage": room * 5 // 6, "Green room": 40}[zone.name]
        zone.description = _DESCRIPTIONS.get(zone.name)
    for each in Item.all_of(festival.id):
        each.price = {"Meal": 8.5, "Drink": 3, "T-shirt": 6.25}.get(each.name)
        if each.name == "Radio":
            numbers = range(1, (each.total_inventory or 0) + 1)
            units.add_many(festival, each, [units.UnitFields(number=f"R-{number:02}") for number in numbers])
    item_ids = {item.name: item.id for item in Item.all_of(festival.id)}
    for name, item, hours in [
        ("An extra meal on a long day", "Meal", {"min_shift_hours": 8}),
        ("A drink for every four hours", "Drink", {"every_hours": 4}),
    ]:
        criteria = [{"criteria_type": "shift_hours", **hours}]
        rule = {"name": name, "entitlement_item_id": item_ids[item], "criteria": criteria}
        rules.save(festival, rules.RuleFields.model_validate(rule))
