"""Every report, by the name in its address."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from portal.core.fields import Fields
from portal.core.i18n.translation import N_
from portal.core.problems import not_found
from portal.engine.enums import ItemType
from portal.festivals.models import Festival
from portal.reports import arrivals, catering, consumption, gates, gear, sources, zones
from portal.reports.filters import USED_UP, CrowdFilter, ItemFilter, MealFilter
from portal.reports.shapes import Report


class ReportKind(NamedTuple):
    title: str
    answers: str
    icon: str
    filters: type[Fields]
    build: Callable[[Festival, Any, datetime], Report]
    item_types: tuple[ItemType, ...] = tuple(ItemType)  # What its filter offers.
    part: str | None = None  # It is listed only while this `Part` is on.


REPORTS = {
    "catering": ReportKind(
        N_("Catering forecast"),
        N_("Meals due by day, split by group or diet. T-shirts by size."),
        "tools-kitchen-2",
        catering.ForecastFilter,
        catering.forecast,
        USED_UP,
    ),
    "consumption": ReportKind(
        N_("Consumption"),
        N_("What was due, used and left over, and what it cost."),
        "receipt",
        MealFilter,
        consumption.consumption,
        USED_UP,
    ),
    "gear": ReportKind(
        N_("Kit"),
        N_("Who has what and since when, and the stock that is left."),
        "arrows-exchange",
        gear.GearFilter,
        gear.gear,
        (ItemType.RETURNABLE,),
        "kit",
    ),
    "occupancy": ReportKind(
        N_("Zones"),
        N_("How full each zone has been, and a roll call of who is inside."),
        "map-2",
        zones.ZoneFilter,
        zones.zones,
    ),
    "gates": ReportKind(
        N_("Gates"),
        N_("Traffic by hour and checkpoint, and why people were refused."),
        "door-enter",
        gates.GateFilter,
        gates.gates,
    ),
    "arrivals": ReportKind(
        N_("Arrivals"), N_("Who has come and who has not, by group."), "user-check", CrowdFilter, arrivals.arrivals
    ),
    "sources": ReportKind(
        N_("Rules and allocations"),
        N_("What each gave and how much was used. Idle rules and overrides."),
        "sitemap",
        ItemFilter,
        sources.sources,
    ),
}


def get_kind(name: str) -> ReportKind:
    if name not in REPORTS:
        raise not_found()
    return REPORTS[name]
