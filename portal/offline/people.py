"""Reads what one checkpoint must know about each person, and no more than its privacy level allows."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache, partial
from operator import itemgetter
from typing import Any

from sqlalchemy import Select, bindparam, func, select

from portal.core.db.database import db
from portal.credentials.models import Credential
from portal.engine.enums import Action, CheckpointType, Reentry, Result
from portal.engine.holdings import Movement
from portal.engine.scans.facts import Needs
from portal.entitlements.catalogue import catalogue_of
from portal.extra_fields import values
from portal.festivals.settings import PiiLevel
from portal.offline import encoding, small_photos
from portal.offline.encoding import Json
from portal.offline.holdings import HoldingsReader
from portal.offline.shifts import ShiftsReader
from portal.participants.models import Participant, ParticipantStatus
from portal.requirements.everyone import Ids, needs_of_many
from portal.scanning.answers import mask
from portal.scanning.models import NOT_UNDONE, Checkpoint, Scan
from portal.scanning.scan_sessions import ScanSession
from portal.zones.models import Position

_P, _C, _AT = Participant.table().c, Credential.table().c, Position.table().c
_IDS: Any = bindparam("ids", expanding=True)
_PEOPLE = (
    select(_P.id, _P.deleted_at.is_not(None), _P.status != ParticipantStatus.ACTIVE)
    .add_columns(_P.blocked_until, _P.block_instruction, _P.is_supervisor)
    .add_columns(_P.uuid, _P.name, _P.sort_name, _P.affiliation, _P.role, _P.photo, _P.crowd_type_id)
    .where(_P.id.in_(_IDS))
    .order_by(_P.id)
)
_CREDENTIALS = (
    select(_C.participant_id, _C.code_hash, _C.status, _C.status_reason, _C.expires_at)
    .where(_C.participant_id.in_(_IDS), _C.code_hash.is_not(None))
    .order_by(_C.participant_id, _C.id)
)
_FIELDS = select(_P.id, _P.fields).where(_P.id.in_(_IDS))
_MERGED = select(_P.id).where(_P.merged_into_id.in_(_IDS))
_PLACES = select(_AT.participant_id, _AT.zone_id, _AT.day).where(_AT.participant_id.in_(_IDS))
_ENTRIES = (
    select(func.coalesce(_P.merged_into_id, _P.id), Scan.scanned_at, Checkpoint.name)
    .select_from(Scan)
    .join(Checkpoint)
    .join(Participant.table(), _P.id == Scan.participant_id)
    .where(Scan.participant_id.in_(_IDS), Scan.zone_id == bindparam("zone_id"))
    .where(Scan.scan_type == Action.ACCESS_IN, Scan.result == Result.GRANTED, NOT_UNDONE)
    .order_by(Scan.participant_id, Scan.scanned_at)
)


class PeopleReader:
    def __init__(self, scan_session: ScanSession, now: datetime, wanted: Ids) -> None:
        """`wanted` are all who will be read. Where they are many, it is quicker to give None."""
        self._rules, self._level, catalogue = (
            scan_session.setup.rules,
            scan_session.pii_level,
            catalogue_of(scan_session.festival),
        )
        shows_all = self._rules.checkpoint_type is CheckpointType.SCANNER
        self.holdings = HoldingsReader(catalogue, catalogue.items if shows_all else scan_session.setup.item_ids)
        self._setup = scan_session.setup
        self._day_end = cache(partial(encoding.day_end, scan_session.setup.calendar))
        calendar = scan_session.setup.calendar
        self.shifts = ShiftsReader(scan_session.festival, calendar.span_of(calendar.day_of(now)).start)
        self._read_needs = cache(partial(needs_of_many, scan_session.festival, self._rules.requirements, wanted))

    def read(self, ids: list[int]) -> tuple[list[Json], list[Json]]:
        """Returns those on the list, and those who were deleted.

        These have no name, but their badges must still be known.
        """
        rows = _rows(_PEOPLE, ids)
        people = {row[0]: self._person(*row) for row in rows}
        for person_id, code_hash, status, reason, expires_at in _rows(_CREDENTIALS, ids):
            people[person_id]["credentials"].append(encoding.credential(code_hash, status, reason, expires_at))
        for person_id, item_id, holding in self.holdings.read(ids):
            people[person_id]["holdings"][item_id] = holding
        if self._setup.shows_shifts and self._level is not PiiLevel.NONE:
            for person_id, place in self.shifts.read([row[0] for row in rows if not row[1]]):
                people[person_id].setdefault("shifts", []).append(place)
        if self._rules.requirements:
            self._add_needs(people, self._read_needs())
        if self._setup.shows_fields:
            self._add_fields(people, [row[0] for row in rows if not row[1]])
        if self._rules.zone_id:
            self._add_whereabouts(people, ids)
        return [people[row[0]] for row in rows if not row[1]], [people[row[0]] for row in rows if row[1]]

    def _person(self, person_id: int, is_deleted: bool, is_blocked: bool, *details: Any) -> Json:
        person: Json = {"id": person_id, "credentials": [], "holdings": {}}
        until, block_line, is_supervisor = details[:3]
        if is_blocked:
            person["blocked"] = True
            if until:
                person["blocked_until"] = encoding.ms(until)
            if block_line and self._setup.shows_block_line:
                person["block_line"] = block_line
        if is_supervisor and not self._setup.by_link:
            person["supervisor"] = True
        if is_deleted or self._level is PiiLevel.NONE:
            return person
        uuid, name, sort_name, person["affiliation"], person["role"], photo, crowd_type_id = details[3:]
        if crowd_type_id:
            person["crowd_type_id"] = crowd_type_id
        if self._level is PiiLevel.MASKED:
            return person | {"name": mask(name)}
        person["name"], person["uuid"] = name, uuid
        if photo:
            person["photo"] = small_photos.version_of(photo)
        if sort_name != name.lower():
            person["sort_name"] = sort_name
        return person

    def _add_needs(self, people: dict[int, Json], needs: Mapping[int, Needs]) -> None:
        is_gate, until = self._rules.checkpoint_type is CheckpointType.GATE, self._setup.calendar.span.end
        pass_ids = [item.id for item in self._rules.items if is_gate]
        for person_id, person in people.items():
            if person_id in needs:
                encoding.add_needs(person, needs[person_id], pass_ids, until)

    def _add_fields(self, people: dict[int, Json], ids: list[int]) -> None:
        for person_id, fields in _rows(_FIELDS, ids):
            if theirs := values.shown(self._setup.extra_fields, fields):
                people[person_id]["fields"] = {label: values.in_words(value) for label, value in theirs.items()}

    def _add_whereabouts(self, people: dict[int, Json], ids: list[int]) -> None:
        for person_id, zone_id, day in _rows(_PLACES, ids):
            people[person_id]["place"] = {"zone_id": zone_id, "lapses_at": self._day_end(day)}
        if self._rules.reentry is not Reentry.FREE:
            with_merged = ids + [row.id for row in _rows(_MERGED, ids)]
            entries = sorted(_rows(_ENTRIES, with_merged, zone_id=self._rules.zone_id), key=itemgetter(1))
            for person_id, at, place in {row[0]: row for row in entries if row[0] in people}.values():
                people[person_id]["last_entry"] = encoding.movement(Movement(at, 0, place))


def _rows(query: Select[*tuple[Any, ...]], ids: list[int], **more: Any) -> Sequence[Any]:
    return db.session.connection().execute(query, {"ids": ids, **more}).all()
