"""Who holds the former system's codes here."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.festivals.models import Festival


class Holder(NamedTuple):
    participant_id: int
    credential_id: int
    status: CredentialStatus

    @property
    def works(self) -> bool:
        return self.status is CredentialStatus.ACTIVE


def holders_of(festival: Festival, code_hashes: Iterable[bytes]) -> dict[bytes, Holder]:
    query = select(Credential.code_hash, Credential.participant_id, Credential.id, Credential.status)
    query = query.where(Credential.festival_id == festival.id)
    found = (db.session.execute(query.where(Credential.code_hash.in_(batch))) for batch in batches(code_hashes))
    return {
        code_hash: Holder(owner, id_, status) for rows in found for code_hash, owner, id_, status in rows if code_hash
    }
