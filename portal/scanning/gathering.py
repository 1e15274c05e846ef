"""Reads, and locks, the facts that a scan is decided from. This is the hot path: a few prebuilt statements."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, func, select

from portal.core.db.locks import begin_writing, lock
from portal.core.db.prepared import Prepared
from portal.credentials.codes import MAX_CODE, hash_code
from portal.credentials.models import Credential
from portal.engine.enums import Action, CheckpointType, Reentry, Result
from portal.engine.holdings import Movement
from portal.engine.keyboards import other_readings
from portal.engine.scans.facts import Bearer, Facts, ScanRequest
from portal.engine.zones import Place
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of
from portal.festivals.models import Festival
from portal.gear import lending
from portal.participants import merged
from portal.participants.models import Participant, ParticipantStatus
from portal.requirements import locks
from portal.scanning.answers import SHOWN_COLUMNS, ShownColumns
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.models import NOT_UNDONE, Checkpoint, Scan
from portal.zones import presence
from portal.zones.models import Zone

_C, _P = Credential.table(), Participant.table()
_HOLDERS = (
    select(*SHOWN_COLUMNS, _P.c.status.label("standing"), _P.c.blocked_until, _P.c.block_instruction)
    .add_columns(_P.c.is_supervisor, _C.c.id.label("credential_id"), _C.c.status, _C.c.status_reason, _C.c.expires_at)
    .add_columns(func.coalesce(_P.c.deleted_at, _P.c.erased_at, _P.c.cancelled_at).label("gone_at"))
    .join_from(_C, _P)
    .where(_C.c.festival_id == bindparam("festival_id"))
)


def _plain_and_locked(query: Select[*tuple[Any, ...]]) -> dict[bool, Prepared]:
    return {False: Prepared(query), True: Prepared(query.with_for_update(key_share=True, of=_P))}


_BY_CODE = _plain_and_locked(_HOLDERS.where(_C.c.code_hash == bindparam("hash")))
_NOT_ERASED = _P.c.erased_at.is_(None) | _C.c.code_hash.is_not(None)
_BY_ID = _plain_and_locked(_HOLDERS.where(_C.c.id == bindparam("id"), _NOT_ERASED))
_BY_ID_ERASED_TOO = _plain_and_locked(_HOLDERS.where(_C.c.id == bindparam("id")))
_ELSEWHERE = Prepared(
    select(_C.c.id)
    .join(Festival.table())
    .where(_C.c.code_hash == bindparam("hash"), Festival.organisation_id == bindparam("organisation_id"))
    .limit(1)
)
_LAST_ENTRY = Prepared(
    select(Scan.scanned_at, Checkpoint.name)
    .join(Checkpoint)
    .where(Scan.participant_id.in_(merged.ids_with(bindparam("participant_id"))), Scan.zone_id == bindparam("zone_id"))
    .where(Scan.scan_type == Action.ACCESS_IN, Scan.result == Result.GRANTED, NOT_UNDONE)
    .order_by(Scan.scanned_at.desc())
    .limit(1)
)


class Holder(NamedTuple):
    """Whose code was scanned."""

    person: ShownColumns
    credential_id: int


@dataclass
class GatheredFacts:
    """What the engine decides from, and beside it what writing the scan needs."""

    facts: Facts
    day: date
    holder: Holder | None = None
    place: Place | None = None


def gather(
    festival: Festival,
    setup: CheckpointSetup,
    code: str,
    request: ScanRequest,
    now: datetime,
    locked: bool = True,
    credential_id: int | None = None,
    erased_too: bool = False,
) -> GatheredFacts:
    """Gathers the facts about whoever has the code, or else about the credential with that id.

    A caller who asks for `erased_too` must store no free text about someone erased.
    """
    day = setup.calendar.day_of(now)
    gathered = GatheredFacts(Facts(setup.rules, now, setup.calendar.span_of(day)), day)
    if len(code.strip()) > MAX_CODE:
        return gathered
    if locked:
        begin_writing()
    by_id = (_BY_ID_ERASED_TOO if erased_too else _BY_ID)[locked]
    row = None if credential_id else find_holder(festival, setup, code, locked)
    if credential_id:
        row = by_id.first({"id": credential_id, "festival_id": festival.id})
    if row and row.gone_at and locked:
        # If it waited for a merge, an erasure or a cancellation, PostgreSQL has read the person anew but not the code.
        row = by_id.first({"id": row.credential_id, "festival_id": festival.id})
    if row is None:
        elsewhere = {"hash": hash_code(setup.salt, code), "organisation_id": festival.organisation_id}
        gathered.facts.other_festival = _ELSEWHERE.first(elsewhere) is not None
        return gathered
    person = ShownColumns(*row[: len(SHOWN_COLUMNS)])
    gathered.holder = Holder(person, row.credential_id)
    gathered.facts.bearer = bearer = bearer_of(row, setup, now)
    if setup.rules.requirements and request.action is not Action.ACCESS_OUT:
        bearer.needs = locks.needs_of(festival, setup.rules.requirements, person.id)
    if request.action is Action.VERIFY or setup.rules.checkpoint_type is CheckpointType.SCANNER:
        gathered.facts.items = tuple(catalogue_of(festival).items.values())
        bearer.holdings = holdings_of(festival, person.id)
        if setup.rules.show_count and setup.rules.zone_id:
            gathered.facts.occupancy = presence.occupancy(festival, day)
        return gathered
    if request.unit:
        # Before the ledger is read: with the lock on the item, no override can end their loan meanwhile.
        named = lending.find_units(festival, setup.item_ids, None, request.unit, locked).named
        gathered.facts.unit_holders = {unit.id: unit.holder_id for unit in named if unit.holder_id}
    bearer.holdings = holdings_of(festival, person.id, setup.item_ids)
    if setup.counts_stock:
        gathered.facts.stock = ledger.stock_left(setup.stock_item_ids, locked)
    if setup.rules.zone_id:
        _gather_whereabouts(festival, setup, gathered, bearer, person.id, locked)
    return gathered


def find_holder(festival: Festival, setup: CheckpointSetup, code: str, locked: bool) -> Any:
    """Finds the row of a code and its holder. Only one that is unknown as typed is tried in other keyboard layouts."""

    def having(reading: str) -> Any:
        return _BY_CODE[locked].first({"hash": hash_code(setup.salt, reading), "festival_id": festival.id})

    return having(code) or next(filter(None, map(having, other_readings(code))), None)


def bearer_of(row: Any, setup: CheckpointSetup, now: datetime) -> Bearer:
    blocked = row.standing is not ParticipantStatus.ACTIVE and (row.blocked_until is None or now < row.blocked_until)
    line = row.block_instruction if blocked and setup.shows_block_line else None
    return Bearer(row.status, row.status_reason, row.expires_at, blocked, block_line=line)


def _gather_whereabouts(
    festival: Festival,
    setup: CheckpointSetup,
    gathered: GatheredFacts,
    bearer: Bearer,
    participant_id: int,
    locked: bool,
) -> None:
    rules = setup.rules
    gathered.place = place = presence.find_place(participant_id)
    bearer.zone_id = rules.zones.whereabouts(place.zone_id, place.day, gathered.day) if place else None
    if rules.reentry is not Reentry.FREE:
        values = {"participant_id": participant_id, "zone_id": rules.zone_id}
        entry = _LAST_ENTRY.first(values)
        bearer.last_entry = Movement(entry.scanned_at, 0, entry.name) if entry else None
    if setup.counts_people:
        if locked and setup.limited_zone_ids:
            lock(Zone, setup.limited_zone_ids)
        gathered.facts.occupancy = presence.occupancy(festival, gathered.day)
