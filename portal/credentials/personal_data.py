"""An erased person's codes are forgotten, so a badge of theirs is unknown at every gate."""

from sqlalchemy import ColumnElement, Table, update

from portal.core.db.database import db
from portal.core.security.keys import seal
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.participants.personal import DataSubjects, PersonalRows


def _erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Revokes the credentials, and removes their codes and the reason for their status."""
    gone = {"code_hash": None, "sealed_code": seal(""), "status": CredentialStatus.REVOKED, "status_reason": None}
    db.session.execute(update(table).where(which).values(gone))


DECLARATIONS = [
    PersonalRows(Credential, _erase),
]
