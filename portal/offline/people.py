"""Reads what one checkpoint must know about each person, and no more than its privacy level allows."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from sqlalchemy import Select, select

from portal.core.database import db
from portal.credentials.models import Credential
from portal.engine.holdings import Movement
from portal.engine.words import Action, CheckpointType, Reentry, Result
from portal.engine.zones import Place
from portal.entitlements.holdings import holdings_of_many
from portal.festivals.settings import PiiLevel
from portal.offline import encoding
from portal.offline.encoding import Json
from portal.participants.models import Participant, ParticipantStatus
from portal.scanning.answers import mask
from portal.scanning.models import NOT_UNDONE, Checkpoint, Scan
from portal.scanning.seats import Seat
from portal.zones.models import Position

_P, _C, _AT = Participant.table().c, Credential.table().c, Position.table().c


class People:
    def __init__(self, seat: Seat) -> None:
        self.seat, self.post = seat, seat.station.post
        self.holdings = encoding.Holdings()
        self._day_end = cache(partial(encoding.day_end, seat.station.calendar))

    def read(self, ids: list[int]) -> tuple[list[Json], list[Json]]:
        """Those on the list, and those who were deleted. These have no name, but their badges must still be known."""
        shown = select(_P.id, _P.deleted_at, _P.status, _P.uuid, _P.name, _P.sort_name, _P.affiliation, _P.role)
        rows = _rows(shown.where(_P.id.in_(ids)).order_by(_P.id))
        people = {row[0]: self._person(*row) for row in rows}
        self._add_credentials(people)
        self._add_holdings(people)
        if self.post.zone_id:
            self._add_places(people)
            if self.post.reentry is not Reentry.FREE:
                self._add_entries(people)
        return [people[row[0]] for row in rows if not row[1]], [people[row[0]] for row in rows if row[1]]

    def _person(self, person_id: int, deleted_at: Any, status: ParticipantStatus, *details: Any) -> Json:
        person: Json = {"id": person_id, "credentials": []}
        if status is not ParticipantStatus.ACTIVE:
            person["blocked"] = True
        level = self.seat.pii_level
        if deleted_at or level is PiiLevel.NONE:
            return person
        uuid, name, sort_name, affiliation, role = details
        person |= {"name": name if level is PiiLevel.FULL else mask(name), "affiliation": affiliation, "role": role}
        if level is PiiLevel.FULL:
            person["uuid"] = uuid
            if sort_name != name.lower():
                person["sort_name"] = sort_name
        return person

    def _add_credentials(self, people: dict[int, Json]) -> None:
        codes = select(_C.participant_id, _C.code_hash, _C.status, _C.status_reason, _C.expires_at)
        for person_id, code_hash, *state in _rows(codes.where(_C.participant_id.in_(people)).order_by(_C.id)):
            if code_hash:
                people[person_id]["credentials"].append(encoding.credential(code_hash, *state))

    def _add_holdings(self, people: dict[int, Json]) -> None:
        shows_all = self.post.checkpoint_type is CheckpointType.SCANNER
        item_ids = None if shows_all else self.seat.station.item_ids
        for person_id, held in holdings_of_many(self.seat.festival, people, item_ids):
            people[person_id]["holdings"] = {item_id: self.holdings.encode(each) for item_id, each in held.items()}

    def _add_places(self, people: dict[int, Json]) -> None:
        positions = select(_AT.participant_id, _AT.zone_id, _AT.day, _AT.since).where(_AT.participant_id.in_(people))
        for person_id, zone_id, day, since in _rows(positions):
            people[person_id]["place"] = encoding.place(Place(zone_id, day, since), self._day_end(day))

    def _add_entries(self, people: dict[int, Json]) -> None:
        entries = (
            select(Scan.participant_id, Scan.scanned_at, Checkpoint.name)
            .join(Checkpoint)
            .where(Scan.participant_id.in_(people), Scan.zone_id == self.post.zone_id)
            .where(Scan.scan_type == Action.ACCESS_IN, Scan.result == Result.GRANTED, NOT_UNDONE)
            .order_by(Scan.scanned_at)
        )
        for person_id, (at, place) in {row[0]: row[1:] for row in _rows(entries)}.items():
            people[person_id]["last_entry"] = encoding.movement(Movement(at, 0, place))


def _rows(query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    return db.session.connection().execute(query).all()
