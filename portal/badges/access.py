"""The passes that people hold, the zones whose gates admit those, and the days on which they are valid."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from portal.engine.days import Calendar
from portal.engine.enums import ItemType
from portal.engine.spans import Span
from portal.entitlements.holdings import holdings_of_many
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.scanning.admission import zones_opened
from portal.zones.zones import codes_of, tree_of


class Access(NamedTuple):
    passes: tuple[tuple[str, tuple[date, ...]], ...]  # Each one's name, and the days on which it is valid.
    zones: dict[str, str]  # Names by code.
    days: tuple[date, ...]


def access_of(festival: Festival, participant_ids: Iterable[int]) -> dict[int, Access]:
    passes = {item.id: item for item in Item.all_of(festival.id) if item.item_type is ItemType.ACCESS}
    tree, calendar = tree_of(festival), festival.calendar
    codes, opens = codes_of(festival), zones_opened(festival)
    found = {}
    for participant_id, holdings in holdings_of_many(festival, participant_ids, passes.keys()):
        held = {item_id: holding.balances for item_id, holding in holdings.items() if holding.balances}
        opened = set(chain.from_iterable(opens.get(item_id, ()) for item_id in held))
        spans = {
            item_id: frozenset(span for balance in balances for span in balance.allowance.spans)
            for item_id, balances in held.items()
        }
        found[participant_id] = Access(
            tuple((passes[item_id].name, _days_touched(calendar, own)) for item_id, own in spans.items()),
            {code: tree.zones[zone_id].name for zone_id, code in codes.items() if zone_id in opened},
            _days_touched(calendar, frozenset(chain.from_iterable(spans.values()))),
        )
    return found


@lru_cache(maxsize=256)
def _days_touched(calendar: Calendar, spans: frozenset[Span]) -> tuple[date, ...]:
    whole = {day: calendar.span_of(day) for day in calendar.days}
    return tuple(day for day, own in whole.items() if any(start < own.end and own.start < end for start, end in spans))
