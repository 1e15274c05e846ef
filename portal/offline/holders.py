"""Whom a waiting scan was for, although their code may have gone to someone else, or been erased, since."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.credentials import lookup
from portal.credentials.codes import hash_code
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.engine.keyboards import other_readings
from portal.offline.uploads import OfflineScan
from portal.participants.models import Participant
from portal.scanning.scan_sessions import ScanSession

_C, _P = Credential.table().c, Participant.table().c
_HELD = select(_C.id, _C.participant_id, _C.status, _C.updated_at, _P.deleted_at, _P.erased_at).join_from(
    Credential.table(), Participant.table()
)


class Holder(NamedTuple):
    """A credential and its participant, as they are today."""

    credential_id: int
    participant_id: int
    status: CredentialStatus
    changed_at: datetime
    deleted_at: datetime | None
    erased_at: datetime | None


def get_named(scan_session: ScanSession, uuid: str) -> int:
    """Gets the id of someone who was found by name, also if they have been deleted or merged since."""
    named = select(_P.id).where(_P.festival_id == scan_session.festival.id, _P.uuid == uuid)
    person_id: int | None = None if scan_session.operator.by_link else db.session.scalar(named)
    if person_id is None:
        raise invalid("person", _("Nobody here has this uuid."))
    return person_id


def find_holders(scan_session: ScanSession, rows: Sequence[OfflineScan]) -> list[Holder | None]:
    """Finds each scan's holder. Codes that never changed hands cost two queries for all of them."""
    festival, salt = scan_session.festival, scan_session.setup.salt
    readings = [[hash_code(salt, each) for each in (row.identifier, *other_readings(row.identifier))] for row in rows]
    hashes, held = {each for own in readings for each in own}, _HELD.where(_C.festival_id + 0 == festival.id)
    present = db.session.execute(held.add_columns(_C.code_hash).where(_C.code_hash.in_(hashes)))
    by_hash = {row.code_hash: Holder(*row[:-1]) for row in present}
    released = set(
        db.session.scalars(held.with_only_columns(_C.former_code_hash).where(_C.former_code_hash.in_(hashes)))
    )

    def holder_of(row: OfflineScan, own: list[bytes]) -> Holder | None:
        if row.person:
            return _standing_for(get_named(scan_session, row.person), row.scanned_at)
        if released.isdisjoint(own):
            return next((by_hash[each] for each in own if each in by_hash), None) or _erased(scan_session, row)
        return _with(lookup.credential_at(festival, row.identifier, row.scanned_at)) or _erased(scan_session, row)

    return [holder_of(row, own) for row, own in zip(rows, readings, strict=True)]


def _standing_for(person_id: int, at: datetime) -> Holder | None:
    """A good code stands for them, or else their newest, so that the scan is judged for the right reason."""
    merged_into = db.session.scalar(select(_P.merged_into_id).where(_P.id == person_id))
    credentials = lookup.of_participant(merged_into or person_id)
    active = (each for each in credentials if each.status is CredentialStatus.ACTIVE)
    good = next((each for each in active if each.expires_at is None or at < each.expires_at), None)
    return _with(good or (credentials[-1] if credentials else None))


def _erased(scan_session: ScanSession, row: OfflineScan) -> Holder | None:
    """An erasure leaves no code to go by. Only then is the device believed, since it could name anyone."""
    if row.participant_id is None:
        return None
    erased = (_P.id == row.participant_id, _P.festival_id == scan_session.festival.id, _P.erased_at.is_not(None))
    person_id = db.session.scalar(select(_P.id).where(*erased))
    return _standing_for(person_id, row.scanned_at) if person_id else None


def _with(credential: Credential | None) -> Holder | None:
    return Holder(*db.session.execute(_HELD.where(_C.id == credential.id)).one()) if credential else None
