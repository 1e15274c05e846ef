"""The events of a scan: its own, and those for what it handed over or took back."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from portal.core.db.database import db
from portal.core.events import Event
from portal.engine.enums import Action, ItemType, Result
from portal.scanning.models import Override
from portal.webhooks.payloads.reading import ENTITLEMENTS, PARTICIPANTS, SCANS, TRANSACTIONS_OF_SCANS

FOLLOW_FROM_A_SCAN = (Event.ENTITLEMENT_COLLECTED, Event.ENTITLEMENT_DEPLETED, Event.ENTITLEMENT_RETURNED)

Found = Iterator[tuple[Event, int | None, dict[str, Any]]]
_Key = tuple[int, int | None, int, int]  # The item, the entitlement, the person, and which way it went.


def about_scans(event: Event, ids: Sequence[int], wanted: Container[str]) -> Found:
    scans = SCANS.rows(ids)
    moving = [scan.id for scan in scans if event is Event.SCAN_GRANTED and _moves_things(scan)]
    units = [unit for unit in TRANSACTIONS_OF_SCANS.rows(moving) if unit.modifier]
    # An override can end somebody else's loan.
    people = PARTICIPANTS.by_id(each.participant_id for each in (*scans, *units))
    entitlements = ENTITLEMENTS.by_id(unit.entitlement_id for unit in units)
    moved: dict[int, dict[_Key, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for unit in units:
        moved[unit.scan_id][unit.entitlement_item_id, unit.entitlement_id, unit.participant_id, unit.modifier].append(
            unit
        )
    for scan in scans:
        common = {"participant": people.get(scan.participant_id), "scan": scan, "reason": scan.reason}
        common["override"] = db.session.get(Override, scan.id) if scan.is_override else None
        if event in wanted:
            yield event, scan.participant_id, common
        for kind, person_id, parts in _movements(scan, moved[scan.id], entitlements):
            if kind in wanted:
                yield kind, person_id, common | parts | {"participant": people.get(person_id or 0)}


def _moves_things(scan: Any) -> bool:
    """At a gate only what it hands out does."""
    if scan.scan_type is not Action.ACCESS_IN:
        return scan.scan_type in (Action.DISPENSE, Action.RETURN)
    return any(item["result"] == Result.GRANTED and item["item_type"] != ItemType.ACCESS for item in scan.items)


def _movements(scan: Any, moved: dict[_Key, list[Any]], entitlements: dict[Any, Any]) -> Found:
    answered = {item["entitlement_item_id"]: item for item in scan.items}
    used_up = {}
    for (item_id, entitlement_id, person_id, modifier), units in moved.items():
        item, is_given = answered[item_id] | {"id": item_id}, modifier > 0
        parts = {"entitlement": entitlements.get(entitlement_id), "item": item}
        transaction = units[0]._asdict() | {"quantity": len(units), "checkpoint_id": scan.checkpoint_id}
        event = Event.ENTITLEMENT_COLLECTED if is_given else Event.ENTITLEMENT_RETURNED
        yield event, person_id, parts | {"transaction": transaction}
        if is_given and entitlement_id and item["item_type"] == ItemType.CONSUMABLE and item["remaining"] == 0:
            used_up[item_id] = parts
    for parts in used_up.values():
        yield Event.ENTITLEMENT_DEPLETED, scan.participant_id, parts
