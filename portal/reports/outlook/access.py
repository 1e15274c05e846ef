"""Asks the engine who gets in where. People who hold the same passes are decided once, together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from portal.engine.allowances import Allowance
from portal.engine.enums import Action, CheckpointType, Direction, ItemType, Reason
from portal.engine.holdings import Holding, hold
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.facts import Bearer, CheckpointRules, Facts, ScanRequest
from portal.engine.spans import Span, clip
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.programme import sub_events
from portal.reports.dues import alike_entitlements
from portal.scanning.checkpoint_setups import setups_of
from portal.scanning.models import Checkpoint
from portal.zones.zones import tree_of

_ENTERING = ScanRequest(Action.ACCESS_IN)


class Entrance(NamedTuple):
    """A gate that lets people in, or the way into a zone that has none, where a guard looks at the pass."""

    name: str
    rules: CheckpointRules
    checkpoint_id: int | None = None


class Holders(NamedTuple):
    """The people who hold just these passes."""

    holdings: dict[int, Holding]
    people: set[int]


class Access:
    def __init__(self, festival: Festival) -> None:
        catalogue = catalogue_of(festival)
        self.tree, calendar = tree_of(festival), catalogue.calendar
        self._day_around = cache(lambda at: calendar.span_of(calendar.day_of(at)))
        zones_of = {item.id: item.zone_ids for item in Item.all_of(festival.id) if item.item_type is ItemType.ACCESS}
        self.passes = tuple(item for item in catalogue.items.values() if item.id in zones_of)
        self._gates = list(_gates(festival))
        self._by_eye = {
            zone.id: self._guarded_by_eye(
                zone.name, zone.id, {id_ for id_, zones in zones_of.items() if self.tree.opens(zones, zone.id)}
            )
            for zone in self.tree.zones.values()
        }
        self._anywhere = self._guarded_by_eye(festival.name, None, set(zones_of))
        self._holders = _holders(festival, list(zones_of))
        self._number_of = {person: number for number, each in enumerate(self._holders) for person in each.people}
        self._decided: dict[tuple[int, int, datetime], Reason | None] = {}
        self._admitted: dict[tuple[int, Span], frozenset[int]] = {}

    def gates_on(self, day: date) -> list[Entrance]:
        """Returns the gates that let people in. Those of a sub-event count on its days only."""
        return [gate for gate, days in self._gates if days is None or day in days]

    def entrances_on(self, day: date) -> list[Entrance]:
        """Returns every way in. With no gate at all, any pass is one."""
        gates = self.gates_on(day)
        scanned = {gate.rules.zone_id for gate in gates}
        by_eye = [entrance for zone_id, entrance in self._by_eye.items() if zone_id not in scanned]
        return gates + by_eye + ([] if gates else [self._anywhere])

    def entrances_to(self, zone_id: int, day: date) -> list[Entrance]:
        return [gate for gate in self.gates_on(day) if gate.rules.zone_id == zone_id] or [self._by_eye[zone_id]]

    def refusal(self, participant_id: int, entrances: Iterable[Entrance], at: datetime) -> Reason | None:
        """Returns why none of these entrances would let someone in at that time, or None if one would."""
        number = self._number_of.get(participant_id)
        if number is None:
            return Reason.NOT_ENTITLED
        reasons = [self._decide(number, entrance, at) for entrance in entrances]
        return None if None in reasons else min(reasons, key=lambda reason: reason is Reason.NOT_ENTITLED)

    def admitted(self, entrances: Iterable[Entrance], span: Span) -> frozenset[int]:
        """Returns those whom one of these entrances would let in at some time of the span."""
        return frozenset[int]().union(*(self._admitted_at(entrance, span) for entrance in entrances))

    def _admitted_at(self, entrance: Entrance, span: Span) -> frozenset[int]:
        key = id(entrance), span
        if key not in self._admitted:
            self._admitted[key] = frozenset[int]().union(
                *(
                    holders.people
                    for number, holders in enumerate(self._holders)
                    if any(self._decide(number, entrance, at) is None for at in _openings(holders, entrance, span))
                )
            )
        return self._admitted[key]

    def _decide(self, number: int, entrance: Entrance, at: datetime) -> Reason | None:
        key = number, id(entrance), at
        if key not in self._decided:
            facts = Facts(entrance.rules, at, self._day_around(at), Bearer(holdings=self._holders[number].holdings))
            self._decided[key] = decide_scan(facts, _ENTERING).reason
        return self._decided[key]

    def _guarded_by_eye(self, name: str, zone_id: int | None, pass_ids: set[int]) -> Entrance:
        passes = tuple(item for item in self.passes if item.id in pass_ids)
        return Entrance(name, CheckpointRules(CheckpointType.GATE, passes, self.tree, zone_id))


def _openings(holders: Holders, entrance: Entrance, span: Span) -> Iterator[datetime]:
    """The first moment of each stretch of the span in which one of their passes for this entrance is valid."""
    for item in entrance.rules.items:
        for balance in holders.holdings[item.id].balances if item.id in holders.holdings else ():
            yield from (start for start, _end in clip(balance.allowance.spans, *span))


def _gates(festival: Festival) -> Iterator[tuple[Entrance, list[date] | None]]:
    """That scanning is off is a trouble of its own, and would hide all others."""
    setups, days = setups_of(festival), sub_events.days_by_id(festival)
    for gate in Checkpoint.all_of(festival.id, Checkpoint.name):
        rules = setups[gate.id].rules if gate.id in setups else None
        if rules and rules.checkpoint_type is CheckpointType.GATE and rules.direction is not Direction.OUT:
            rules = replace(rules, scanning_enabled=True, festival_closed=False, hand_outs=())
            yield Entrance(gate.name, rules, gate.id), days.get(gate.sub_event_id or 0)


def _holders(festival: Festival, pass_ids: list[int]) -> list[Holders]:
    kinds: dict[tuple[int, tuple[Allowance, ...]], int] = {}
    held: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for alike in alike_entitlements(festival, pass_ids, with_blocked=True) if pass_ids else ():
        kind = (kinds.setdefault((alike.item_id, alike.allowances), len(kinds)),)
        for person in alike.people:
            held[person] += kind
    people: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for person, numbers in held.items():
        people[numbers].add(person)
    passes, found = list(kinds), []
    for numbers, ids in people.items():
        by_item: dict[int, list[tuple[int, Allowance]]] = defaultdict(list)
        for number in numbers:
            item_id, allowances = passes[number]
            by_item[item_id] += [(number, allowance) for allowance in allowances]
        found.append(Holders({id_: hold(ItemType.ACCESS, each, ()) for id_, each in by_item.items()}, ids))
    return found
