"""What each preset holds. Its parts refer to each other by their English names."""

from enum import StrEnum
from typing import Any, NamedTuple

from portal.core.i18n.translation import N_
from portal.engine.enums import CriterionType, GroupKind
from portal.participants.crowd_looks import CrowdColour, CrowdIcon


class Preset(StrEnum):
    SMALL_EVENT = "small_event"
    MUSIC_FESTIVAL = "music_festival"


class ZoneOutline(NamedTuple):
    inside: str | None = None
    restricted: bool = False


class Among(NamedTuple):
    """Whoever is in a group that the preset makes, or with `negate` whoever is not."""

    kind: GroupKind
    name: str
    negate: bool = False
    colour: CrowdColour | None = None  # These two are for a crowd type.
    icon: CrowdIcon | None = None


class RuleOutline(NamedTuple):
    item: str
    quantity: int
    who: tuple[CriterionType | Among, ...]
    is_active: bool = True


class Outline(NamedTuple):
    """Each part is by its name."""

    zones: dict[str, ZoneOutline]
    passes: dict[str, str]  # With the zone that each opens.
    goods: dict[str, dict[str, dict[str, Any]]]  # By category, too.
    rules: dict[str, RuleOutline]
    gates: dict[str, str]  # With their zones. Each scans in and out.
    dispensers: dict[str, list[str]]
    shown: tuple[str, ...] = ()  # The names of the `Part`s that it turns on.


_MEAL = {"item_type": "consumable", "per_day": True}
_EVERYONE, _BANDS = CriterionType.ALL_PARTICIPANTS, CriterionType.ALL_TRAVEL_PARTY
# Volunteers come in as crew or through a form, and press as anything. Their crowd type is what tells them apart.
_VOLUNTEERS = Among(GroupKind.CROWD_TYPE, N_("Volunteers"), colour=CrowdColour.GREEN, icon=CrowdIcon.HELPING)
_NOT_PRESS = Among(GroupKind.CROWD_TYPE, N_("Press"), negate=True, colour=CrowdColour.BLUE, icon=CrowdIcon.CAMERA)
_CREW = (CriterionType.ALL_CREW, _VOLUNTEERS._replace(negate=True), _NOT_PRESS)

OUTLINES = {
    Preset.SMALL_EVENT: Outline(
        zones={N_("Venue"): ZoneOutline()},
        passes={N_("Entry"): "Venue"},
        goods={N_("Food and drink"): {N_("Meal"): _MEAL}},
        rules={
            N_("Everyone gets in"): RuleOutline("Entry", 1, (_EVERYONE,)),
            N_("Crew meals"): RuleOutline("Meal", 1, (CriterionType.ALL_CREW,)),
        },
        gates={N_("Front door"): "Venue"},
        dispensers={N_("Crew catering"): ["Meal"]},
    ),
    Preset.MUSIC_FESTIVAL: Outline(
        zones={
            N_("Festival site"): ZoneOutline(),
            N_("Backstage"): ZoneOutline("Festival site", restricted=True),
            N_("Green room"): ZoneOutline("Backstage"),
        },
        passes={N_("Site"): "Festival site", N_("Backstage"): "Backstage"},
        goods={
            N_("Food and drink"): {N_("Meal"): _MEAL, N_("Drink"): {"item_type": "consumable"}},
            N_("Gear"): {
                N_("Radio"): {"item_type": "returnable", "total_inventory": 40},
                N_("T-shirt"): {"item_type": "one_time"},
            },
        },
        rules={
            N_("Everyone gets on site"): RuleOutline("Site", 1, (_EVERYONE,)),
            N_("Crew backstage"): RuleOutline("Backstage", 1, _CREW),
            N_("Crew meals"): RuleOutline("Meal", 2, _CREW),
            N_("Crew shirts"): RuleOutline("T-shirt", 1, _CREW),
            N_("Volunteer meals"): RuleOutline("Meal", 1, (_VOLUNTEERS,)),
            N_("Volunteer shirts"): RuleOutline("T-shirt", 1, (_VOLUNTEERS,)),
            N_("Welcome drinks"): RuleOutline("Drink", 4, (CriterionType.ALL_GUESTS, _NOT_PRESS)),
            N_("Security radios"): RuleOutline("Radio", 1, (Among(GroupKind.SECTION, N_("Security")),)),
            # Bands get these from their allocations. Switched on, the two would make any such number meaningless.
            N_("Bands backstage"): RuleOutline("Backstage", 1, (_BANDS,), is_active=False),
            N_("Band meals"): RuleOutline("Meal", 3, (_BANDS,), is_active=False),
        },
        gates={N_("Main gate"): "Festival site", N_("Stage door"): "Backstage", N_("Green room door"): "Green room"},
        dispensers={N_("Crew catering"): ["Meal"], N_("Guest bar"): ["Drink"], N_("Crew office"): ["T-shirt", "Radio"]},
        shown=(
            "volunteers",
            "applications",
            "requirements",
            "rules",
            "allocations",
            "badges",
            "desk",
            "catering",
            "kit",
            "messages",
        ),
    ),
}
