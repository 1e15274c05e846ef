"""A scan from start to finish: gather, decide, write."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from itertools import chain, repeat
from typing import Any, NamedTuple

from sqlalchemy import Insert, bindparam, func, select, text

from portal.core import clock
from portal.core.db.database import db, upsert
from portal.core.db.prepared import Prepared
from portal.core.events import Event, emit
from portal.core.i18n.times import clock_time
from portal.core.security.rate_limits import count_attempt
from portal.engine.days import Calendar
from portal.engine.enums import Action, ItemType, Result
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.facts import ScanRequest, Unit
from portal.engine.scans.gates import headcount_after
from portal.engine.scans.verdicts import ItemVerdict, Verdict
from portal.engine.spans import Span
from portal.engine.zones import Place
from portal.entitlements import ledger
from portal.entitlements.holdings import holdings_of
from portal.entitlements.ledger import NewTransaction
from portal.extra_fields import values
from portal.festivals.models import Festival
from portal.gear import lending
from portal.gear.lending import Handover
from portal.gear.models import Deposit
from portal.participants import crowd_types, merged
from portal.participants.models import Participant
from portal.scanning.answers import (
    SHOWN_COLUMNS,
    Headcount,
    ScanAnswer,
    ScannedCrowdType,
    ScannedItem,
    ScannedShift,
    ShownColumns,
    shown_person,
)
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import GatheredFacts, gather
from portal.scanning.messages import in_english, stored_note
from portal.scanning.models import Override, Scan
from portal.scanning.requests import Operator, ScanFields, request_of
from portal.shifts.assignments import shifts_of
from portal.zones import presence

_NO_SUCH_UNIT = " "  # No number is blank.
_FIELDS = Prepared(select(Participant.table().c.fields).where(Participant.id == bindparam("id")))


class Origin(NamedTuple):
    """Who made a scan, and how it reached the server."""

    operator: Operator
    device_id: str | None
    nonce: str | None
    by_name: bool = False
    offline: bool = False
    conflict: bool = False


class _Piece(NamedTuple):
    """One row for the ledger."""

    participant_id: int
    entitlement_id: int | None
    change: int
    unit_id: int | None


def record_scan(
    festival: Festival,
    setup: CheckpointSetup,
    fields: ScanFields,
    operator: Operator,
    now: datetime,
    by_name: bool = False,
) -> ScanAnswer:
    request = request_of(setup, fields)
    count_against_limits(festival, setup, fields.device_id, operator)
    gathered = gather(festival, setup, fields.identifier, request, now)
    verdict = decide_scan(gathered.facts, request)
    answer = answer_for(setup, gathered, verdict)
    # The log's unique index finds a repeated nonce, which spares every other scan a query.
    origin = Origin(operator, fields.device_id, fields.nonce, by_name)
    answer.scan_id = log_scan(festival, setup, origin, gathered, answer, request)
    if answer.scan_id is None:
        answer = first_answer(festival, setup, fields.nonce)
        answer.headcount = _headcount(gathered, None)
    else:
        carry_out(festival, setup, fields, gathered, verdict, answer)
    return add_details(festival, setup, request.action, answer)


def answer_for(setup: CheckpointSetup, gathered: GatheredFacts, verdict: Verdict) -> ScanAnswer:
    now = gathered.facts.now
    note = stored_note(verdict.note, setup.calendar, now)
    return ScanAnswer(
        result=verdict.result,
        reason=verdict.reason,
        colour=verdict.colour,
        note=note,
        message=in_english(note),
        scan_type=verdict.scan_type,
        participant=shown_person(gathered.holder.person if gathered.holder else None, setup.settings.pii_level),
        items=[scanned_item(each, setup.calendar, now, setup.rules.units) for each in verdict.items],
        headcount=_headcount(gathered, verdict),
        scan_id=None,
        timestamp=now,
        time=clock_time(now, setup.calendar),
        moves_nobody=verdict.moves_nobody,
    )


def scanned_item(
    verdict: ItemVerdict, calendar: Calendar, now: datetime, units: Mapping[int, Unit] | None = None
) -> ScannedItem:
    note = stored_note(verdict.note, calendar, now)
    return ScannedItem(
        entitlement_item_id=verdict.item.id,
        name=verdict.item.name,
        item_type=verdict.item.item_type,
        result=verdict.result,
        reason=verdict.reason,
        remaining=verdict.remaining,
        out=verdict.out,
        note=note,
        message=in_english(note),
        quantity=verdict.quantity,
        unit=", ".join(_numbers(verdict.unit_ids, units)) or None,
        units_out=_numbers(verdict.unit_ids_out, units),
    )


def _numbers(unit_ids: Iterable[int | None], units: Mapping[int, Unit] | None) -> list[str]:
    return [units[each].number for each in unit_ids if each and each in units] if units else []


def _headcount(gathered: GatheredFacts, verdict: Verdict | None) -> Headcount | None:
    counted = headcount_after(gathered.facts, verdict)
    return Headcount(zone=counted.zone, count=counted.people, capacity=counted.capacity) if counted else None


def count_against_limits(festival: Festival, setup: CheckpointSetup, device_id: str | None, operator: Operator) -> None:
    per_device, per_user = setup.settings.scans_per_minute_per_device, setup.settings.scans_per_minute_per_user
    # A device names itself, so strangers on a link are counted apart, and all together as one user.
    limits = [
        ("paired", operator.paired_device_id, per_device)
        if operator.paired_device_id
        else ("stranger" if operator.by_link else "device", device_id, per_device),
        ("link", setup.id, per_user) if operator.by_link else ("user", operator.user_id, per_user),
    ]
    count_attempt({f"scan:{festival.id}:{kind}:{who}": limit for kind, who, limit in limits if who})


def log_scan(
    festival: Festival,
    setup: CheckpointSetup,
    origin: Origin,
    gathered: GatheredFacts,
    answer: ScanAnswer,
    request: ScanRequest | None = None,
) -> int | None:
    """Logs a scan and returns its id, or None if its nonce is in the log already."""
    holder = gathered.holder
    row = {
        "festival_id": festival.id,
        "checkpoint_id": setup.id,
        "zone_id": None if answer.moves_nobody else setup.rules.zone_id,
        "credential_id": holder and holder.credential_id,
        "participant_id": holder and holder.person.id,
        **origin.operator._asdict(),
        "device_id": origin.device_id,
        "nonce": origin.nonce,
        "by_name": origin.by_name,
        "offline": origin.offline,
        "conflict": origin.conflict,
        "scan_type": answer.scan_type,
        "result": answer.result,
        "reason": answer.reason,
        "colour": answer.colour,
        "note": answer.note,
        "message": answer.message,
        "items": [
            item.model_dump(exclude={"transaction_id", "deposit"}, exclude_defaults=True) | {"note": item.note}
            for item in answer.items
        ],
        "asked": _asked(setup, request, answer),
        "scanned_at": answer.timestamp,
        "day": gathered.day,
        "recorded_at": clock.now(),
    }
    logged = _insert_unless_seen.first(row)
    if logged:
        emit(festival.id, Event(f"scan.{answer.result}"), [logged.id])
    return logged.id if logged else None


def _asked(setup: CheckpointSetup, request: ScanRequest | None, answer: ScanAnswer) -> dict[str, Any] | None:
    """A number that no unit has is not kept, as it may have been a badge's code."""
    if request is None or answer.scan_type is Action.ACCESS_IN or not answer.can_override:
        return None
    unit = request.unit and (request.unit if setup.rules.units_numbered(request.unit) else _NO_SUCH_UNIT)
    return {"items": request.item_ids and sorted(request.item_ids), "quantity": request.quantity, "unit": unit}


def carry_out(
    festival: Festival,
    setup: CheckpointSetup,
    fields: ScanFields,
    gathered: GatheredFacts,
    verdict: Verdict,
    answer: ScanAnswer,
) -> None:
    if gathered.holder is None or verdict.reason:
        return
    person_id, now = gathered.holder.person.id, answer.timestamp
    rows = [
        NewTransaction(
            festival_id=festival.id,
            participant_id=piece.participant_id,
            entitlement_item_id=each.item.id,
            entitlement_id=piece.entitlement_id,
            scan_id=answer.scan_id,
            modifier=piece.change,
            timestamp=now,
            day=gathered.day,
            place=setup.name,
            notes=fields.notes or next(iter(_numbers([piece.unit_id], setup.rules.units)), None),
            unit_id=piece.unit_id,
        )
        for each in verdict.items
        for piece in _pieces(festival, each, person_id)
    ]
    _add_transaction_ids(answer, ledger.book(rows))
    for each, shown in zip(verdict.items, answer.items, strict=True):
        if each.quantity and each.item.item_type is ItemType.RETURNABLE:
            # Whoever loses a unit to another's loan is not there to be paid, so their deposit stays held.
            whose = each.taken_from if each.change < 0 and each.taken_from else person_id
            unit_ids = each.unit_ids + (None,) * (each.quantity - len(each.unit_ids))
            handover = Handover(
                answer.scan_id, whose, each.item.id, each.change, unit_ids, now, gathered.day, fields.notes
            )
            shown.deposit = lending.record(festival, handover) / 100 or None
    if verdict.move:
        presence.move(person_id, gathered.place, Place(verdict.move.to_zone_id, gathered.day, now))


def _pieces(festival: Festival, verdict: ItemVerdict, person_id: int) -> Iterator[_Piece]:
    if former := verdict.taken_from:
        holding = holdings_of(festival, former, [verdict.item.id]).get(verdict.item.id)
        for loan in holding.loans if holding else ():
            if loan.unit_id in verdict.unit_ids:
                yield _Piece(former, loan.entitlement_id, -1, loan.unit_id)
    for entitlement_id, unit_id in zip(verdict.charged, chain(verdict.unit_ids, repeat(None)), strict=False):
        yield _Piece(person_id, entitlement_id, verdict.change, unit_id)


def first_answer(festival: Festival, setup: CheckpointSetup, nonce: str | None) -> ScanAnswer:
    """Returns the answer that the scan with this nonce got."""
    scan = db.session.scalars(select(Scan).where(Scan.festival_id == festival.id, Scan.nonce == nonce)).one()
    person_id = scan.participant_id and merged.survivor_id(scan.participant_id)
    person = db.session.execute(select(*SHOWN_COLUMNS).where(Participant.id == person_id)).first()
    answer = ScanAnswer(
        result=scan.result,
        reason=scan.reason,
        colour=scan.colour,
        note=scan.note,
        message=scan.message,
        scan_type=scan.scan_type,
        participant=shown_person(ShownColumns(*person) if person else None, setup.settings.pii_level),
        items=[ScannedItem.model_validate(item) for item in scan.items],
        scan_id=scan.id,
        overrides_scan_id=db.session.scalar(select(Override.refused_scan_id).filter_by(scan_id=scan.id)),
        timestamp=scan.scanned_at,
        time=clock_time(scan.scanned_at, setup.calendar),
    )
    if any(item.quantity and item.item_type is ItemType.RETURNABLE for item in answer.items):
        paid = select(Deposit.entitlement_item_id, func.sum(Deposit.cents)).filter_by(scan_id=scan.id)
        cents = dict(db.session.execute(paid.group_by(Deposit.entitlement_item_id)).all())
        for item in answer.items:
            item.deposit = cents.get(item.entitlement_item_id, 0) / 100 or None
    _add_transaction_ids(answer, ledger.first_ids_of_scan(scan.id))
    return answer


def _add_transaction_ids(answer: ScanAnswer, first_ids: dict[int, int]) -> None:
    for item in answer.items:
        item.transaction_id = first_ids.get(item.entitlement_item_id)


@Prepared
def _insert_unless_seen() -> Insert:
    new = upsert(Scan.table())
    unless_seen = new.on_conflict_do_nothing(
        index_elements=["festival_id", "nonce"], index_where=text("nonce IS NOT NULL")
    )
    return unless_seen.returning(Scan.table().c.id)


def add_details(festival: Festival, setup: CheckpointSetup, action: Action, answer: ScanAnswer) -> ScanAnswer:
    """Adds the crowd type, the extra fields that the checkpoint shows, and today's shifts where it shows those.

    An ordinary scan at a gate or a dispenser costs no query here. A dead code shows only the crowd type.
    """
    if answer.participant and (crowd_type := crowd_types.find(festival, answer.participant.crowd_type_id)):
        answer.participant.crowd_type = ScannedCrowdType.of(crowd_type)
    is_good = answer.result is Result.GRANTED or answer.can_override
    if answer.participant is None or not is_good or answer.moves_nobody:
        return answer
    if setup.shows_fields:
        answer.participant.fields = values.shown(
            setup.extra_fields, _FIELDS.first({"id": answer.participant.id}).fields
        )
    if setup.shows_shifts or action is Action.VERIFY:
        today = setup.calendar.span_of(setup.calendar.day_of(answer.timestamp))
        answer.shifts = [
            _shown_shift(setup, shift.title, shift.starts_at, shift.ends_at)
            for shift in shifts_of(festival, answer.participant.id)
            if Span(shift.starts_at, shift.ends_at).overlaps(today)
        ]
    return answer


def _shown_shift(setup: CheckpointSetup, title: str, start: datetime, end: datetime) -> ScannedShift:
    hours = f"{clock_time(start, setup.calendar)}–{clock_time(end, setup.calendar)}"
    return ScannedShift(title=title, starts_at=start, ends_at=end, hours=hours)
