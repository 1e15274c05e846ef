"""An erased person's codes are forgotten, so a badge of theirs is unknown at every gate."""

from sqlalchemy import ColumnElement, Table, select, update

from portal.core.db.database import db
from portal.core.security.keys import seal
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.participants.personal import DataSubjects, PersonalRows


def _erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Revokes the credentials, and removes their codes and the reason for their status.

    Of a code that has gone to someone else the hash stays until that person is erased, so that a scan from before
    does not become theirs.
    """
    own = select(table.c.code_hash).where(which).correlate(None)
    in_use = table.alias()
    has_holder = select(in_use.c.id).where(in_use.c.code_hash == table.c.former_code_hash).exists()
    forgotten = table.c.former_code_hash.in_(own) | (which & table.c.former_code_hash.is_not(None) & ~has_holder)
    db.session.execute(
        update(table).where(table.c.festival_id == people.festival.id, forgotten).values(former_code_hash=None)
    )
    gone = {"code_hash": None, "sealed_code": seal(""), "status": CredentialStatus.REVOKED, "status_reason": None}
    db.session.execute(update(table).where(which).values(gone))


DECLARATIONS = [
    PersonalRows(Credential, _erase),
]
