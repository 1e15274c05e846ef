"""What each preset holds. Its parts refer to each other by name."""

from enum import StrEnum
from typing import Any, NamedTuple


class Preset(StrEnum):
    SMALL_EVENT = "small_event"
    MUSIC_FESTIVAL = "music_festival"


class Outline(NamedTuple):
    zones: dict[str, str | None]  # With the zone that each lies in.
    passes: dict[str, str]  # With the zone that each opens.
    goods: dict[str, dict[str, dict[str, Any]]]  # By category and name.
    rules: list[tuple[str, str, int, str]]  # Name, item, quantity, and a criterion's type or a section's name.
    gates: dict[str, str]
    dispensers: dict[str, list[str]]


_MEAL = {"item_type": "consumable", "per_day": True}

OUTLINES = {
    Preset.SMALL_EVENT: Outline(
        zones={"Venue": None},
        passes={"Entry": "Venue"},
        goods={"Food and drink": {"Meal": _MEAL}},
        rules=[("Everyone gets in", "Entry", 1, "all_participants"), ("Crew meals", "Meal", 1, "all_crew")],
        gates={"Front door": "Venue"},
        dispensers={"Crew catering": ["Meal"]},
    ),
    Preset.MUSIC_FESTIVAL: Outline(
        zones={"Festival site": None, "Backstage": None, "Green room": "Backstage"},
        passes={"Site": "Festival site", "Backstage": "Backstage"},
        goods={
            "Food and drink": {"Meal": _MEAL, "Drink": {"item_type": "consumable"}},
            "Gear": {"Radio": {"item_type": "returnable", "total_inventory": 40}, "T-shirt": {"item_type": "one_time"}},
        },
        rules=[
            ("Everyone gets on site", "Site", 1, "all_participants"),
            ("Crew backstage", "Backstage", 1, "all_crew"),
            ("Bands backstage", "Backstage", 1, "all_travel_party"),
            ("Crew meals", "Meal", 2, "all_crew"),
            ("Band meals", "Meal", 3, "all_travel_party"),
            ("Welcome drinks", "Drink", 4, "all_guests"),
            ("Crew shirts", "T-shirt", 1, "all_crew"),
            ("Security radios", "Radio", 1, "Security"),
        ],
        gates={"Main gate": "Festival site", "Stage door": "Backstage", "Green room door": "Green room"},
        dispensers={"Crew catering": ["Meal"], "Guest bar": ["Drink"], "Crew office": ["T-shirt", "Radio"]},
    ),
}
