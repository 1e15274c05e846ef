"""What each preset holds. Its parts refer to each other by their English names."""

from enum import StrEnum
from typing import Any, NamedTuple

from portal.core.i18n.translation import N_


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
        zones={N_("Venue"): None},
        passes={N_("Entry"): "Venue"},
        goods={N_("Food and drink"): {N_("Meal"): _MEAL}},
        rules=[(N_("Everyone gets in"), "Entry", 1, "all_participants"), (N_("Crew meals"), "Meal", 1, "all_crew")],
        gates={N_("Front door"): "Venue"},
        dispensers={N_("Crew catering"): ["Meal"]},
    ),
    Preset.MUSIC_FESTIVAL: Outline(
        zones={N_("Festival site"): None, N_("Backstage"): None, N_("Green room"): "Backstage"},
        passes={N_("Site"): "Festival site", N_("Backstage"): "Backstage"},
        goods={
            N_("Food and drink"): {N_("Meal"): _MEAL, N_("Drink"): {"item_type": "consumable"}},
            N_("Gear"): {
                N_("Radio"): {"item_type": "returnable", "total_inventory": 40},
                N_("T-shirt"): {"item_type": "one_time"},
            },
        },
        rules=[
            (N_("Everyone gets on site"), "Site", 1, "all_participants"),
            (N_("Crew backstage"), "Backstage", 1, "all_crew"),
            (N_("Bands backstage"), "Backstage", 1, "all_travel_party"),
            (N_("Crew meals"), "Meal", 2, "all_crew"),
            (N_("Band meals"), "Meal", 3, "all_travel_party"),
            (N_("Welcome drinks"), "Drink", 4, "all_guests"),
            (N_("Crew shirts"), "T-shirt", 1, "all_crew"),
            (N_("Security radios"), "Radio", 1, N_("Security")),
        ],
        gates={N_("Main gate"): "Festival site", N_("Stage door"): "Backstage", N_("Green room door"): "Green room"},
        dispensers={N_("Crew catering"): ["Meal"], N_("Guest bar"): ["Drink"], N_("Crew office"): ["T-shirt", "Radio"]},
    ),
}
