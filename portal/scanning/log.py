"""Reading the scan log."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, FromClause, Select, func, select

from portal.accounts.models import User
from portal.core.db.database import db
from portal.core.db.paging import Orders, Page, Paging, paginate
from portal.core.db.prepared import Prepared
from portal.core.fields import Day, Fields, Id, Instant, Line
from portal.core.problems import not_found
from portal.engine.enums import Action, Reason, Result
from portal.festivals.models import Festival
from portal.participants import merged
from portal.participants.models import Participant
from portal.participants.search_index import people_with
from portal.scanning.counting import count_scans
from portal.scanning.models import NOT_UNDONE, Checkpoint, Device, Override, Scan, Undo

ORDERS: Orders = {"id": Scan.id, "timestamp": Scan.scanned_at, "scanned_at": Scan.scanned_at}

_LAST = Prepared(select(func.max(Scan.id)))


class ScanFilter(Fields):
    checkpoint_id: Id | None = None
    participant_id: Id | None = None
    result: Result | None = None
    reason: Reason | None = None
    scan_type: Action | None = None
    user_id: Id | None = None
    paired_device_id: Id | None = None
    device_id: Line = None
    day: Day | None = Field(None, description="A festival day.")
    since: Instant | None = None
    until: Instant | None = Field(None, description="Scans before this.")
    offline: bool | None = None
    conflict: bool | None = None
    undone: bool | None = None
    override: bool | None = Field(None, description="Grants by a supervisor of what had been refused.")
    q: Line = Field(None, description="Words of the person's name, affiliation or email.")


class Names(NamedTuple):
    """What some scans refer to, by id, deleted things too."""

    people: dict[int, Participant]
    places: dict[int, str]
    users: dict[int, str]
    devices: dict[int, str]
    undos: dict[int, Undo]
    overrides: dict[int, Override]  # By the id of the grant, and by that of the refusal.


class ScanQuery(ScanFilter, Paging):
    pass


def matching(festival: Festival, wanted: ScanFilter) -> Select[Scan]:
    query = select(Scan).where(*_of_the_scan_itself(festival, wanted, Scan.table()))
    if wanted.undone is not None:
        query = query.where(Scan.id.in_(select(Undo.scan_id)) if wanted.undone else NOT_UNDONE)
    if wanted.override is not None:
        is_override = Scan.id.in_(select(Override.scan_id))
        query = query.where(is_override if wanted.override else ~is_override)
    if wanted.q:
        people = people_with(festival.id, wanted.q)
        query = query.where(Scan.participant_id.in_(people.with_only_columns(Participant.id)))
    return query


def _of_the_scan_itself(festival: Festival, wanted: ScanFilter, scans: FromClause) -> list[ColumnElement[bool]]:
    equal = wanted.model_dump(include=set(scans.c.keys()), exclude={"participant_id"}, exclude_none=True)
    conditions = [scans.c[name] == value for name, value in equal.items()]
    if wanted.participant_id:
        conditions.append(scans.c.participant_id.in_(merged.ids_with(wanted.participant_id)))
    # With "+ 0", SQLite starts from the people or the checkpoint rather than from the festival's whole log.
    is_narrow = wanted.participant_id or wanted.q or wanted.checkpoint_id or wanted.override
    conditions.append((scans.c.festival_id + 0 if is_narrow else scans.c.festival_id) == festival.id)
    if wanted.since:
        conditions.append(scans.c.scanned_at >= wanted.since)
    if wanted.until:
        conditions.append(scans.c.scanned_at < wanted.until)
    return conditions


def find_scans(festival: Festival, query: ScanQuery) -> Page[Scan]:
    def count_lasting() -> int:
        key = festival.id, festival.setup_stamp, *query.filters().items()
        return count_scans(partial(_of_the_scan_itself, festival, query), key)

    # Names change and scans are undone, so those counts do not last. One person's is quick anyway.
    lasts = not (query.q or query.participant_id or query.updated_since) and query.undone is query.override is None
    return paginate(matching(festival, query), query, ORDERS, "-scanned_at", count_lasting if lasts else None)


def last_scan_id() -> int:
    """Returns the newest scan's id in any festival, or 0."""
    return _LAST.first({})[0] or 0


def get_scan(festival: Festival, scan_id: int) -> Scan:
    if scan := db.session.scalar(select(Scan).filter_by(festival_id=festival.id, id=scan_id)):
        return scan
    raise not_found()


def find_by_nonce(festival: Festival, nonce: str) -> Scan | None:
    return db.session.scalar(select(Scan).filter_by(festival_id=festival.id, nonce=nonce))


def undos_of(scans: Sequence[Scan]) -> dict[int, Undo]:
    undos = db.session.scalars(select(Undo).where(Undo.scan_id.in_([scan.id for scan in scans])))
    return {undo.scan_id: undo for undo in undos}


def overrides_of(scans: Sequence[Scan]) -> dict[int, Override]:
    """Returns the overrides that these scans are part of, by the id of the grant and by that of the refusal."""
    ids = [scan.id for scan in scans]
    found = db.session.scalars(select(Override).where(Override.scan_id.in_(ids) | Override.refused_scan_id.in_(ids)))
    return {scan_id: each for each in found for scan_id in (each.scan_id, each.refused_scan_id) if scan_id}


def names_in(scans: Sequence[Scan]) -> Names:
    undos, overrides = undos_of(scans), overrides_of(scans)
    acts: list[Scan | Undo] = [*scans, *undos.values()]
    user_ids = {act.user_id for act in acts} | {each.user_id for each in overrides.values()}
    users = select(User.id, User.email).where(User.id.in_(user_ids))
    devices = select(Device.id, Device.name).where(Device.id.in_({act.paired_device_id for act in acts}))
    person_ids = {scan.participant_id for scan in scans} | {each.supervisor_id for each in overrides.values()}
    people = select(Participant).where(Participant.id.in_(person_ids))
    places = select(Checkpoint.id, Checkpoint.name).where(Checkpoint.id.in_({scan.checkpoint_id for scan in scans}))
    return Names(
        {person.id: person for person in db.session.scalars(people)},
        dict(db.session.execute(places).all()),
        dict(db.session.execute(users).all()),
        dict(db.session.execute(devices).all()),
        undos,
        overrides,
    )


def latest(festival: Festival, wanted: ScanFilter, limit: int) -> Select[Scan]:
    return matching(festival, wanted).order_by(Scan.scanned_at.desc(), Scan.id.desc()).limit(limit)
