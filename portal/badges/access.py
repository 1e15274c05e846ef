"""The passes that people hold, the zones whose gates admit those, and the days on which they are valid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

from portal.engine.allowances import Allowance
from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.spans import overlap
from portal.entitlements.holdings import holdings_of_many
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.scanning.admission import zones_opened
from portal.zones.zones import codes_of, tree_of


class Access(NamedTuple):
    passes: tuple[tuple[str, tuple[date, ...]], ...]  # Each one's name, and the days on which it is valid.
    zones: dict[str, str]  # Names by code.
    days: tuple[date, ...]
    # By code, the zones that days on site open on fewer than `days`, as beside a pass that holds on any day.
    zone_days: Mapping[str, tuple[date, ...]] = MappingProxyType({})


def access_of(festival: Festival, participant_ids: Iterable[int]) -> dict[int, Access]:
    passes = {item.id: item for item in Item.all_of(festival.id) if item.item_type is ItemType.ACCESS}
    tree, calendar = tree_of(festival), festival.calendar
    codes, opens = codes_of(festival), zones_opened(festival)
    found = {}
    for participant_id, holdings in holdings_of_many(festival, participant_ids, passes.keys()):
        held = {item_id: holding.balances for item_id, holding in holdings.items() if holding.balances}
        days = {
            item_id: _days_of(calendar, tuple(each.allowance for each in balances))
            for item_id, balances in held.items()
        }
        by_zone: dict[int, set[date]] = defaultdict(set)
        for item_id, own in days.items():
            for zone_id in opens.get(item_id, ()):
                by_zone[zone_id].update(own)
        all_days = set(chain.from_iterable(days.values()))
        is_limited = any(each.allowance.on_site for balances in held.values() for each in balances)
        opened = {code: zone_id for zone_id, code in codes.items() if zone_id in by_zone}
        found[participant_id] = Access(
            tuple((passes[item_id].name, own) for item_id, own in days.items()),
            {code: tree.zones[zone_id].name for code, zone_id in opened.items()},
            tuple(sorted(all_days)),
            {
                code: tuple(sorted(by_zone[id_]))
                for code, id_ in opened.items()
                if is_limited and by_zone[id_] != all_days
            },
        )
    return found


@lru_cache(maxsize=256)
def _days_of(calendar: Calendar, allowances: tuple[Allowance, ...]) -> tuple[date, ...]:
    """Where days on site limit a pass, it is for those. Night hours that run on do not add the next."""
    named = {day for allowance in allowances for day, _opens in allowance.on_site}
    spans = tuple(span for allowance in allowances if not allowance.on_site for span in allowance.spans)
    return tuple(day for day in calendar.days if day in named or overlap(spans, (calendar.span_of(day),)))
