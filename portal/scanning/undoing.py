"""Taking a scan back, with what it did to the ledger, the stock and the zones."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Line
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, invalid
from portal.engine.enums import Action, Result
from portal.engine.zones import Passage
from portal.entitlements import ledger
from portal.entitlements.holdings import holdings_of
from portal.entitlements.models import Transaction
from portal.festivals.models import Festival
from portal.gear import lending
from portal.participants import merged
from portal.participants.models import Participant
from portal.scanning.answers import ScanAnswer
from portal.scanning.models import NOT_UNDONE, Scan, Undo
from portal.scanning.requests import Operator
from portal.zones import corrections, presence
from portal.zones.zones import tree_of


class UndoFields(Fields):
    reason: Line = None


def did_something(scan: Scan | ScanAnswer) -> bool:
    return scan.result is Result.GRANTED and scan.scan_type is not Action.VERIFY


def undo(
    festival: Festival, scan: Scan, fields: UndoFields, operator: Operator, now: datetime, is_organiser: bool = False
) -> None:
    if scan.participant_id is None or not did_something(scan):
        raise conflict("nothing_to_undo", _("This scan changed nothing, so there is nothing to undo."))
    person_id = merged.survivor_id(scan.participant_id)
    lock(Participant, [person_id])
    if db.session.get(Undo, scan.id):
        raise conflict("already_undone", _("This scan has already been undone."))
    _check_right(festival, scan, fields, operator, now, is_organiser)
    transactions = ledger.standing_of_scan(scan.id)
    _check_gear(festival, person_id, [each for each in transactions if each.participant_id == person_id], now)
    if scan.scan_type in (Action.DISPENSE, Action.RETURN):
        if number := lending.moved_since(scan.id):
            raise conflict("moved_since", _("%(number)s has changed hands since. Undo that first.", number=number))
        lending.undo(scan.id, now)
    who = {"user_id": operator.user_id, "paired_device_id": operator.paired_device_id}
    db.session.add(Undo(scan_id=scan.id, reason=fields.reason, undone_at=now, **who))
    db.session.flush()
    ledger.reverse(transactions, now, fields.reason)
    if scan.zone_id:
        retrace(festival, person_id)


def retrace(festival: Festival, participant_id: int) -> None:
    """Puts someone where the scans that stand leave them, in whatever order those were made or undone. Lock first."""
    if Participant.find(festival.id, participant_id) is None:
        return
    place = tree_of(festival).place_after(passages_of(participant_id))
    presence.move(participant_id, presence.find_place(participant_id), place)


def passages_of(participant_id: int) -> list[Passage]:
    """Returns someone's entries and exits, from the scans that stand and from corrected counts, oldest first."""
    scans = select(Scan.scanned_at, Scan.day, Scan.zone_id, Scan.scan_type == Action.ACCESS_IN).where(
        Scan.participant_id.in_(merged.ids_with(participant_id)),
        Scan.zone_id.is_not(None),
        Scan.scan_type.in_([Action.ACCESS_IN, Action.ACCESS_OUT]),
        Scan.result == Result.GRANTED,
        NOT_UNDONE,
    )
    passages = [*map(Passage._make, db.session.execute(scans.order_by(Scan.id))), *corrections.exits_of(participant_id)]
    return sorted(passages, key=lambda passage: passage.at)


def is_own_and_recent(festival: Festival, scan: Scan, operator: Operator, now: datetime) -> bool:
    is_own = operator == Operator(scan.user_id, scan.paired_device_id, scan.by_link)
    return is_own and (now - scan.scanned_at).total_seconds() < festival.settings.undo_window_seconds


def _check_right(
    festival: Festival, scan: Scan, fields: UndoFields, operator: Operator, now: datetime, is_organiser: bool
) -> None:
    if is_own_and_recent(festival, scan, operator, now):
        return
    if not is_organiser:
        raise Problem(403, "undo_not_allowed", _("Only an organiser can undo this now, from the scan log."))
    if not fields.reason:
        raise invalid("reason", _("Say why this scan is undone."))


def _check_gear(festival: Festival, participant_id: int, transactions: Sequence[Transaction], now: datetime) -> None:
    """Gear that has moved on since would be counted twice."""
    own = {each.id for each in transactions}
    returned = Counter(each.entitlement_item_id for each in transactions if each.modifier < 0)
    given = {each.entitlement_item_id for each in transactions if each.modifier > 0}
    for item_id in given:
        others = (each.modifier for each in ledger.standing_movements(participant_id, item_id) if each.id not in own)
        if min(accumulate(others), default=0) < 0:
            raise conflict("returned_since", _("It has been returned since. Undo the return first."))
    if not returned:
        return
    stock, holdings = ledger.stock_left(returned, locked=True), holdings_of(festival, participant_id, returned)
    for item_id, units in returned.items():
        later = ledger.standing_movements(participant_id, item_id)
        took_again = any(each.modifier > 0 and each.id > max(own) for each in later)
        left = holdings[item_id].left_at(now) if took_again and item_id in holdings else None
        if stock.get(item_id, units) < units or (left is not None and left < units):
            raise conflict("lent_since", _("It has been handed out again since. Undo that first."))
