"""A scan from start to finish: gather, decide, write."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Insert, select, text

from portal.core import clock
from portal.core.db.database import db, upsert
from portal.core.db.prepared import Prepared
from portal.core.events import Event, emit
from portal.core.i18n.times import clock_time
from portal.core.security.rate_limits import count_attempt
from portal.engine.days import Calendar
from portal.engine.enums import Action, CheckpointType, Result
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.verdicts import ItemVerdict, Verdict
from portal.engine.spans import Span
from portal.engine.zones import Place
from portal.entitlements import ledger
from portal.entitlements.ledger import NewTransaction
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.answers import SHOWN_COLUMNS, ScanAnswer, ScannedItem, ScannedShift, ShownColumns, shown_person
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import GatheredFacts, gather
from portal.scanning.messages import in_english, stored_note
from portal.scanning.models import Scan
from portal.scanning.requests import Operator, ScanFields, request_of
from portal.shifts.assignments import shifts_of
from portal.zones import presence


class Origin(NamedTuple):
    """Who made a scan, and how it reached the server."""

    operator: Operator
    device_id: str | None
    nonce: str | None
    by_name: bool = False
    offline: bool = False
    conflict: bool = False


def record_scan(
    festival: Festival,
    setup: CheckpointSetup,
    fields: ScanFields,
    operator: Operator,
    now: datetime,
    by_name: bool = False,
) -> ScanAnswer:
    request = request_of(setup, fields)
    _count_against_limits(festival, setup, fields, operator)
    gathered = gather(festival, setup, fields.identifier, request, now)
    verdict = decide_scan(gathered.facts, request)
    answer = answer_for(setup, gathered, verdict)
    # The log's unique index finds a repeated nonce, which spares every other scan a query.
    origin = Origin(operator, fields.device_id, fields.nonce, by_name)
    answer.scan_id = log_scan(festival, setup, origin, gathered, answer)
    if answer.scan_id is None:
        answer = _first_answer(festival, setup, fields.nonce)
    else:
        carry_out(festival, setup, fields, gathered, verdict, answer)
    return add_shifts(festival, setup, request.action, answer)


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
        items=[scanned_item(each, setup.calendar, now) for each in verdict.items],
        scan_id=None,
        timestamp=now,
    )


def scanned_item(verdict: ItemVerdict, calendar: Calendar, now: datetime) -> ScannedItem:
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
    )


def _count_against_limits(festival: Festival, setup: CheckpointSetup, fields: ScanFields, operator: Operator) -> None:
    per_device, per_user = setup.settings.scans_per_minute_per_device, setup.settings.scans_per_minute_per_user
    # A device names itself, so strangers on a link are counted apart, and all together as one user.
    limits = [
        ("paired", operator.paired_device_id, per_device)
        if operator.paired_device_id
        else ("stranger" if operator.by_link else "device", fields.device_id, per_device),
        ("link", setup.id, per_user) if operator.by_link else ("user", operator.user_id, per_user),
    ]
    count_attempt({f"scan:{festival.id}:{kind}:{who}": limit for kind, who, limit in limits if who})


def log_scan(
    festival: Festival, setup: CheckpointSetup, origin: Origin, gathered: GatheredFacts, answer: ScanAnswer
) -> int | None:
    holder = gathered.holder
    row = {
        "festival_id": festival.id,
        "checkpoint_id": setup.id,
        "zone_id": setup.rules.zone_id,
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
        "items": [item.model_dump(exclude={"transaction_id"}) | {"note": item.note} for item in answer.items],
        "scanned_at": answer.timestamp,
        "day": gathered.day,
        "recorded_at": clock.now(),
    }
    logged = _insert_unless_seen.first(row)
    if logged:
        emit(festival.id, Event(f"scan.{answer.result}"), [logged.id])
    return logged.id if logged else None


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
    units = [
        NewTransaction(
            festival_id=festival.id,
            participant_id=person_id,
            entitlement_item_id=each.item.id,
            entitlement_id=entitlement_id,
            scan_id=answer.scan_id,
            modifier=each.change,
            timestamp=now,
            day=gathered.day,
            place=setup.name,
            notes=fields.notes,
        )
        for each in verdict.items
        for entitlement_id in each.charged
    ]
    _add_transaction_ids(answer, ledger.book(units))
    if verdict.move:
        presence.move(person_id, gathered.place, Place(verdict.move.to_zone_id, gathered.day, now))


def _first_answer(festival: Festival, setup: CheckpointSetup, nonce: str | None) -> ScanAnswer:
    scan = db.session.scalars(select(Scan).where(Scan.festival_id == festival.id, Scan.nonce == nonce)).one()
    person = db.session.execute(select(*SHOWN_COLUMNS).where(Participant.id == scan.participant_id)).first()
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
        timestamp=scan.scanned_at,
    )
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


def add_shifts(festival: Festival, setup: CheckpointSetup, action: Action, answer: ScanAnswer) -> ScanAnswer:
    """Adds today's shifts to an answer that shows everything.

    An ordinary scan at a gate or a dispenser costs no query here.
    """
    shows_all = action is Action.VERIFY or setup.rules.checkpoint_type is CheckpointType.SCANNER
    if shows_all and answer.participant and answer.result is Result.GRANTED:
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
