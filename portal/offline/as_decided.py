"""The set-up and the request that a device decided a scan under, however the checkpoint has been changed since."""

from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import N_, _
from portal.core.problems import invalid
from portal.engine.enums import Action, CheckpointType, Direction, ItemType, Reentry
from portal.engine.scans import facts
from portal.engine.scans.facts import CheckpointRules, ScanRequest
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.offline.uploads import OfflineScan
from portal.scanning.checkpoint_setups import CheckpointSetup, setups_of
from portal.scanning.requests import request_of
from portal.scanning.scan_sessions import ScanSession
from portal.zones.models import Zone


class SetUpChange(StrEnum):
    CHECKPOINT_DELETED = "checkpoint_deleted"
    CHECKPOINT_CHANGED = "checkpoint_changed"
    ITEM_DELETED = "item_deleted"
    ZONE_DELETED = "zone_deleted"


WORDS = {
    SetUpChange.CHECKPOINT_DELETED: N_("The checkpoint has been deleted"),
    SetUpChange.CHECKPOINT_CHANGED: N_("The checkpoint has been given another type or zone"),
    SetUpChange.ITEM_DELETED: N_("The item has been deleted"),
    SetUpChange.ZONE_DELETED: N_("The zone has been deleted"),
}


class AsDecided(NamedTuple):
    setup: CheckpointSetup
    request: ScanRequest
    change: SetUpChange | None
    gave_unlisted: bool  # It handed out something that the checkpoint does not list.


def rebuild(scan_session: ScanSession, row: OfflineScan) -> AsDecided:
    """Rebuilds what a device decided from, or refuses a row that never made sense."""
    festival, present = scan_session.festival, scan_session.setup
    placed, change = _where(festival, present.rules, row)
    rules, setup = _with_what_it_gave(festival, placed, row), present
    if rules is not present.rules:
        item_ids = frozenset(item.id for item in rules.items + rules.hand_outs)
        setup = replace(present, rules=rules, item_ids=item_ids, limited_zone_ids=_limited_zone_ids(rules))
    request = request_of(setup, row)
    if row.given and row.result == "granted" and rules.checkpoint_type is CheckpointType.DISPENSER:
        action = Action.DISPENSE if request.action is Action.AUTO else request.action
        request = replace(request, action=action, item_ids=frozenset(row.given))
    if present.id not in setups_of(festival):
        change = SetUpChange.CHECKPOINT_DELETED
    elif any(each in items_ever_of(festival) and each not in catalogue_of(festival).items for each in _ids_in(row)):
        change = change or SetUpChange.ITEM_DELETED
    return AsDecided(setup, request, change, gave_unlisted=rules is not placed)


@cached_with_setup
def items_ever_of(festival: Festival) -> dict[int, facts.Item]:
    """Returns a festival's items by id, deleted ones too."""
    rows = db.session.execute(select(Item.id, Item.name, Item.item_type).filter_by(festival_id=festival.id))
    return {row.id: facts.Item(*row) for row in rows}


@cached_with_setup
def _parents_ever_of(festival: Festival) -> dict[int, int | None]:
    return dict(db.session.execute(select(Zone.id, Zone.parent_zone_id).filter_by(festival_id=festival.id)).all())


def _where(festival: Festival, rules: CheckpointRules, row: OfflineScan) -> tuple[CheckpointRules, SetUpChange | None]:
    """Gives the checkpoint the type and the zone that the device knew."""
    checkpoint_type, change = row.checkpoint_type or rules.checkpoint_type, None
    zone_id = row.zone_id if "zone_id" in row.model_fields_set else rules.zone_id
    zone_id = zone_id if checkpoint_type is CheckpointType.GATE else None
    if checkpoint_type is not rules.checkpoint_type:
        rules = replace(rules, checkpoint_type=checkpoint_type, items=(), hand_outs=(), direction=Direction.IN)
        change = SetUpChange.CHECKPOINT_CHANGED
    if zone_id != rules.zone_id:
        change = SetUpChange.CHECKPOINT_CHANGED
    if zone_id and zone_id not in rules.zones.zones:
        is_exit = row.action is Action.ACCESS_OUT or (row.action is Action.AUTO and rules.direction is Direction.OUT)
        # Whoever was in a deleted zone counts as being in the one around it, and is still there after leaving.
        around = _zone_around(festival, rules, zone_id)
        zone_id, change = None if is_exit else around, SetUpChange.ZONE_DELETED
    return (replace(rules, zone_id=zone_id, reentry=Reentry.FREE) if change else rules), change


def _zone_around(festival: Festival, rules: CheckpointRules, deleted_id: int) -> int | None:
    parents = _parents_ever_of(festival)
    if deleted_id not in parents:
        raise invalid("zone_id", _("This festival has nothing of this kind with the id %(id)s.", id=deleted_id))
    zone_id = parents[deleted_id]
    while zone_id and zone_id not in rules.zones.zones:
        zone_id = parents[zone_id]
    return zone_id


def _with_what_it_gave(festival: Festival, rules: CheckpointRules, row: OfflineScan) -> CheckpointRules:
    """Lunch may have left the counter's list, or the festival, while the device was away."""
    if rules.checkpoint_type is CheckpointType.SCANNER or row.action is Action.VERIFY:
        return rules
    known, listed = items_ever_of(festival), {item.id for item in rules.items + rules.hand_outs}
    is_gate = rules.checkpoint_type is CheckpointType.GATE
    unlisted = sorted(_ids_in(row) - listed)
    more = tuple(known[each] for each in unlisted if each in known and known[each].item_type is not ItemType.ACCESS)
    if not is_gate and row.result == "granted" and set(row.given or ()) - listed - {item.id for item in more}:
        raise invalid("given", _("This festival does not hand out one of these items."))
    if not more:
        return rules
    return replace(rules, hand_outs=rules.hand_outs + more) if is_gate else replace(rules, items=rules.items + more)


def _ids_in(row: OfflineScan) -> set[int]:
    return {*(row.given or ()), *(row.items or ())}


def _limited_zone_ids(rules: CheckpointRules) -> tuple[int, ...]:
    return tuple(zone.id for zone in rules.zones.path(rules.zone_id) if zone.capacity is not None)
