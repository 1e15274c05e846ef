"""The events of a scan: its own, and those for what it handed over or took back."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from portal.core.events import Event
from portal.engine.enums import Action, ItemType
from portal.webhooks.payloads.reading import ENTITLEMENTS, PARTICIPANTS, SCANS, TRANSACTIONS_OF_SCANS

FOLLOW_FROM_A_SCAN = (Event.ENTITLEMENT_COLLECTED, Event.ENTITLEMENT_DEPLETED, Event.ENTITLEMENT_RETURNED)
_MOVE_NOTHING = (Action.ACCESS_IN, Action.ACCESS_OUT, Action.VERIFY)

Found = Iterator[tuple[Event, int | None, dict[str, Any]]]


def about_scans(event: Event, ids: Sequence[int], wanted: Container[str]) -> Found:
    scans = SCANS.rows(ids)
    people = PARTICIPANTS.by_id(scan.participant_id for scan in scans)
    moving = [scan.id for scan in scans if event is Event.SCAN_GRANTED and scan.scan_type not in _MOVE_NOTHING]
    units = [unit for unit in TRANSACTIONS_OF_SCANS.rows(moving) if unit.modifier]
    entitlements = ENTITLEMENTS.by_id(unit.entitlement_id for unit in units)
    moved: dict[int, dict[tuple[int, int | None], list[Any]]] = defaultdict(lambda: defaultdict(list))
    for unit in units:
        moved[unit.scan_id][unit.entitlement_item_id, unit.entitlement_id].append(unit)
    for scan in scans:
        common = {"participant": people.get(scan.participant_id), "scan": scan, "reason": scan.reason}
        for kind, parts in ((event, {}), *_movements(scan, moved[scan.id], entitlements)):
            if kind in wanted:
                yield kind, scan.participant_id, common | parts


def _movements(
    scan: Any, moved: dict[tuple[int, int | None], list[Any]], entitlements: dict[Any, Any]
) -> Iterator[tuple[Event, dict[str, Any]]]:
    answered = {item["entitlement_item_id"]: item for item in scan.items}
    used_up = {}
    for (item_id, entitlement_id), units in moved.items():
        item, is_given = answered[item_id] | {"id": item_id}, units[0].modifier > 0
        parts = {"entitlement": entitlements.get(entitlement_id), "item": item}
        transaction = units[0]._asdict() | {"quantity": len(units), "checkpoint_id": scan.checkpoint_id}
        event = Event.ENTITLEMENT_COLLECTED if is_given else Event.ENTITLEMENT_RETURNED
        yield event, parts | {"transaction": transaction}
        if is_given and entitlement_id and item["item_type"] == ItemType.CONSUMABLE and item["remaining"] == 0:
            used_up[item_id] = parts
    for parts in used_up.values():
        yield Event.ENTITLEMENT_DEPLETED, parts
