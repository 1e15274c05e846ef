"""Reads, and locks, the facts that a scan is decided from. This is the hot path: a few prebuilt statements."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import bindparam, select

from portal.core.db.locks import begin_writing, lock
from portal.core.db.prepared import Prepared
from portal.credentials.codes import MAX_CODE, hash_code
from portal.credentials.models import Credential
from portal.engine.enums import Action, CheckpointType, Reentry, Result
from portal.engine.holdings import Movement
from portal.engine.scans.facts import Bearer, Facts, ScanRequest
from portal.engine.zones import Place
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.scanning.answers import SHOWN_COLUMNS, ShownColumns
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.models import NOT_UNDONE, Checkpoint, Scan
from portal.zones import presence
from portal.zones.models import Zone

_C, _P = Credential.table(), Participant.table()
_HOLDER = (
    select(*SHOWN_COLUMNS, _P.c.status.label("standing"), _C.c.id.label("credential_id"))
    .add_columns(_C.c.status, _C.c.status_reason, _C.c.expires_at)
    .join_from(_C, _P)
    .where(_C.c.code_hash == bindparam("hash"), _C.c.festival_id == bindparam("festival_id"))
)
_HOLDER_IF_LOCKED = {False: Prepared(_HOLDER), True: Prepared(_HOLDER.with_for_update(key_share=True, of=_P))}
_ELSEWHERE = Prepared(
    select(_C.c.id)
    .join(Festival.table())
    .where(_C.c.code_hash == bindparam("hash"), Festival.organisation_id == bindparam("organisation_id"))
    .limit(1)
)
_LAST_ENTRY = Prepared(
    select(Scan.scanned_at, Checkpoint.name)
    .join(Checkpoint)
    .where(Scan.participant_id == bindparam("participant_id"), Scan.zone_id == bindparam("zone_id"))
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
    festival: Festival, setup: CheckpointSetup, code: str, request: ScanRequest, now: datetime, locked: bool = True
) -> GatheredFacts:
    day = setup.calendar.day_of(now)
    gathered = GatheredFacts(Facts(setup.rules, now, setup.calendar.span_of(day)), day)
    if len(code.strip()) > MAX_CODE:
        return gathered
    values = {"hash": hash_code(setup.salt, code), "festival_id": festival.id}
    if locked:
        begin_writing()
    row = _HOLDER_IF_LOCKED[locked].first(values)
    if row is None:
        elsewhere = {"hash": values["hash"], "organisation_id": festival.organisation_id}
        gathered.facts.other_festival = _ELSEWHERE.first(elsewhere) is not None
        return gathered
    person, blocked = ShownColumns(*row[: len(SHOWN_COLUMNS)]), row.standing is not ParticipantStatus.ACTIVE
    gathered.holder = Holder(person, row.credential_id)
    gathered.facts.bearer = bearer = Bearer(row.status, row.status_reason, row.expires_at, blocked)
    if request.action is Action.VERIFY or setup.rules.checkpoint_type is CheckpointType.SCANNER:
        gathered.facts.items = tuple(catalogue_of(festival).items.values())
        bearer.holdings = holdings_of(festival, person.id)
        return gathered
    bearer.holdings = holdings_of(festival, person.id, setup.item_ids)
    if setup.counts_stock:
        gathered.facts.stock = ledger.stock_left(setup.item_ids, locked)
    if setup.rules.zone_id:
        _gather_whereabouts(festival, setup, gathered, bearer, person.id, locked)
    return gathered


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
    if setup.limited_zone_ids:
        if locked:
            lock(Zone, setup.limited_zone_ids)
        gathered.facts.occupancy = presence.occupancy(festival, gathered.day)
