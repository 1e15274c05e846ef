"""Finding credentials by code or by person."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from sqlalchemy import Select, bindparam, or_, select

from portal.core import clock
from portal.core.db.database import batches, db
from portal.core.security.keys import unseal
from portal.credentials import codes
from portal.credentials.models import Credential, CredentialType
from portal.engine.enums import CredentialStatus
from portal.engine.keyboards import other_readings
from portal.festivals.models import Festival
from portal.participants.models import Participant

_BY_HASHES = select(Credential).where(
    Credential.festival_id == bindparam("festival_id"), Credential.code_hash.in_(bindparam("hashes", expanding=True))
)


def by_code(festival: Festival, code: str) -> Select[Credential]:
    return Credential.of(festival.id).where(Credential.code_hash == codes.hash_code(codes.salt_of(festival), code))


def find_credential(festival: Festival, code: str) -> Credential | None:
    """Finds a scanned code: as it was typed, or else as a reader with another keyboard layout meant it."""
    salt = codes.salt_of(festival)
    hashes = [codes.hash_code(salt, reading) for reading in (code, *other_readings(code))]
    found = db.session.scalars(_BY_HASHES, {"festival_id": festival.id, "hashes": hashes})
    return min(found, key=lambda credential: hashes.index(credential.code_hash or b""), default=None)


def find_holder(festival: Festival, code: str) -> Participant | None:
    credential = find_credential(festival, code)
    return Participant.find(festival.id, credential.participant_id) if credential else None


def credential_at(festival: Festival, code: str, at: datetime) -> Credential | None:
    """Finds the credential that a scanned code belonged to at that time, though it has changed hands since.

    For a time before anyone had it, that is its first holder's.
    """
    salt = codes.salt_of(festival)
    for reading in (code, *other_readings(code)):
        code_hash = codes.hash_code(salt, reading)
        former = Credential.of(festival.id).where(Credential.former_code_hash == code_hash, Credential.released_at > at)
        first_former = former.order_by(Credential.released_at, Credential.id).limit(1)
        if credential := db.session.scalar(first_former) or db.session.scalar(by_code(festival, reading)):
            return credential
    return None


def of_participant(participant_id: int) -> Sequence[Credential]:
    return db.session.scalars(
        select(Credential).where(Credential.participant_id == participant_id).order_by(Credential.id)
    ).all()


def code_standing_for(participant_id: int) -> str:
    """Returns the code for a scan by name: a good one, or else the newest, so that a refusal has the right reason."""
    if code := printable_codes([participant_id]).get(participant_id):
        return code
    credentials = [each for each in of_participant(participant_id) if each.code_hash]  # The others are not theirs.
    return unseal(credentials[-1].sealed_code) if credentials else ""


def printable_codes(participant_ids: Iterable[int]) -> dict[int, str]:
    """Returns the code for each person's badge: their newest good QR code, or failing that any good code."""
    unexpired = or_(Credential.expires_at.is_(None), Credential.expires_at > clock.now())
    query = (
        select(Credential.participant_id, Credential.sealed_code)
        .where(Credential.status == CredentialStatus.ACTIVE, unexpired)
        .order_by(Credential.credential_type == CredentialType.QR, Credential.id)
    )
    sealed: dict[int, bytes] = {}
    for batch in batches(participant_ids):
        sealed.update(db.session.execute(query.where(Credential.participant_id.in_(batch))).all())
    return {participant_id: unseal(code) for participant_id, code in sealed.items()}
