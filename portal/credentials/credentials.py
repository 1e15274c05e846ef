"""Issuing credentials, changing their state, and replacing them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field, StringConstraints
from sqlalchemy import ColumnElement, insert, select, update

from portal.core import audit, clock
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.db.prepared import Prepared
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Instant, Line, tidy_text
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.security.keys import seal
from portal.credentials import codes, lookup
from portal.credentials.models import Credential, CredentialType
from portal.engine.enums import CredentialStatus
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import cancelling
from portal.participants.models import Participant

Code = Annotated[
    str,
    StringConstraints(min_length=1, max_length=codes.MAX_CODE),
    BeforeValidator(lambda value: tidy_text(value) if isinstance(value, str) else value),
]

_INSERT = Prepared(insert(Credential.table()))
_ENDINGS = {
    CredentialStatus.SUSPENDED: Event.CREDENTIAL_SUSPENDED,
    CredentialStatus.REVOKED: Event.CREDENTIAL_REVOKED,
    CredentialStatus.LOST: Event.CREDENTIAL_REVOKED,
}


class CredentialState(Fields):
    credential_type: CredentialType = CredentialType.QR
    status: CredentialStatus = CredentialStatus.ACTIVE
    status_reason: Line = None
    expires_at: Instant | None = None


class CredentialFields(CredentialState):
    participant_id: Id
    identifier: Code | None = None


class ReplaceFields(Fields):
    reason: Literal["lost", "revoked"] = "lost"
    identifier: Code | None = Field(None, description="The new code, such as a wristband's. Generated if absent.")


class NewCode(NamedTuple):
    participant_id: int
    code: str
    credential_type: CredentialType


def issue(festival: Festival, fields: CredentialFields) -> Credential:
    lock(Participant, [fields.participant_id])
    person = Participant.referenced(festival.id, fields.participant_id, "participant_id")
    cancelling.refuse_if_cancelled(person, "participant_id")
    code = fields.identifier or codes.new_code()
    taken = db.session.scalar(lookup.by_code(festival, code))
    if taken and (holder := Participant.find(festival.id, taken.participant_id)):
        raise conflict("identifier_taken", _("This code already belongs to %(name)s.", name=holder.name), "identifier")
    attach_many(festival, [NewCode(fields.participant_id, code, fields.credential_type)])
    credential = db.session.scalars(lookup.by_code(festival, code)).one()
    return records.write(Credential, festival, credential, fields.model_dump(include=set(CredentialState.model_fields)))


def issue_qr_codes(festival: Festival, participant_ids: Iterable[int]) -> None:
    """Gives each of the participants a QR code."""
    _insert(
        festival, [NewCode(participant_id, codes.new_code(), CredentialType.QR) for participant_id in participant_ids]
    )


def attach_many(festival: Festival, new_codes: Sequence[NewCode]) -> None:
    """Attaches codes from outside. One that a deleted participant had is free to be used again."""
    salt = codes.salt_of(festival)
    deleted = select(Participant.id).where(
        Participant.id == Credential.participant_id, Participant.deleted_at.is_not(None)
    )
    for batch in batches(codes.hash_code(salt, new.code) for new in new_codes):
        _release(Credential.festival_id == festival.id, Credential.code_hash.in_(batch), deleted.exists())
    _insert(festival, new_codes)


def attach_unused(festival: Festival, new_codes: Sequence[NewCode]) -> None:
    """Attaches codes of which the caller knows that nobody has them, not even someone deleted."""
    _insert(festival, new_codes)


def transfer_many(festival: Festival, new_codes: Sequence[NewCode]) -> set[int]:
    """Gives codes to people, whoever has them now. Returns the ids of those who lost one.

    The former credential is revoked, and keeps its scans. A code that its person has already is left as it is.
    """
    salt = codes.salt_of(festival)
    wanted = {codes.hash_code(salt, new.code): new for new in new_codes}
    held = Credential.of(festival.id).with_only_columns(Credential.id, Credential.code_hash, Credential.participant_id)
    former: dict[int, int] = {}
    for batch in batches(list(wanted)):
        for credential_id, code_hash, holder_id in db.session.execute(held.where(Credential.code_hash.in_(batch))):
            if code_hash and wanted[code_hash].participant_id == holder_id:
                del wanted[code_hash]
            else:
                former[credential_id] = holder_id
    lock(Participant, {*former.values(), *(new.participant_id for new in wanted.values())})
    detach(former)
    _insert(festival, list(wanted.values()))
    return set(former.values())


def detach(credential_ids: Collection[int]) -> None:
    """Revokes credentials, and frees their codes for someone else."""
    revoke(credential_ids)
    for batch in batches(credential_ids):
        _release(Credential.id.in_(batch))


def change(festival: Festival, fields: CredentialState, credential: Credential) -> Credential:
    participant = db.session.get_one(Participant, credential.participant_id)
    if participant.deleted_at:
        raise conflict("participant_deleted", _("This person has been deleted."))
    values = fields.model_dump()
    if fields.status is not credential.status:
        values["ended_by_cancelling"] = False
        if fields.status is CredentialStatus.ACTIVE:
            lock(Participant, [participant.id])
            cancelling.refuse_if_cancelled(participant, "status")
        if credential.code_hash is None:
            raise conflict("code_given_up", _("This code is no longer theirs. Attach it again instead."), "status")
    if fields.status is not credential.status and fields.status_reason == credential.status_reason:
        values["status_reason"] = None  # It explained the former status.
    if (event := _ENDINGS.get(fields.status)) and event is not _ENDINGS.get(credential.status):
        emit(festival.id, event, [credential.id])
    return records.write(Credential, festival, credential, values)


def replace(festival: Festival, old: Credential, fields: ReplaceFields) -> Credential:
    """Ends a credential, and issues one of the same kind with the same expiry. It works once for each."""
    lock(Participant, [old.participant_id])
    db.session.refresh(old)
    if old.replaced_at:
        raise conflict("already_replaced", _("This code has already been replaced."))
    state = CredentialState.model_validate(old)
    change(festival, state.model_copy(update={"status": CredentialStatus(fields.reason)}), old)
    old.replaced_at = clock.now()
    same = {name: getattr(old, name) for name in ("participant_id", "credential_type", "expires_at")}
    new = issue(festival, CredentialFields(identifier=fields.identifier, **same))
    new.replaces_id = old.id
    return new


def withdraw(credential: Credential) -> None:
    """Takes back a code that was attached by mistake. What it replaced works again, and can be replaced anew."""
    detach([credential.id])
    old = db.session.get(Credential, credential.replaces_id) if credential.replaces_id else None
    if old and old.code_hash:
        old.status, old.status_reason, old.replaced_at = CredentialStatus.ACTIVE, None, None


def revoke(credential_ids: Iterable[int], reason: str | None = None) -> None:
    for batch in batches(credential_ids):
        still_good = Credential.status.in_([CredentialStatus.ACTIVE, CredentialStatus.SUSPENDED])
        revoked = update(Credential).values(status=CredentialStatus.REVOKED, status_reason=reason)
        revoked = revoked.where(Credential.id.in_(batch), still_good)
        for festival_id, credential_id in db.session.execute(revoked.returning(Credential.festival_id, Credential.id)):
            emit(festival_id, Event.CREDENTIAL_REVOKED, [credential_id])


def revoke_all_of(participant: Participant) -> None:
    """Revokes all of the participant's credentials, so that no badge or wristband of theirs scans."""
    revoke(credential.id for credential in lookup.of_participant(participant.id))


def _release(*which: ColumnElement[bool]) -> None:
    released = {"former_code_hash": Credential.code_hash, "code_hash": None, "released_at": clock.now()}
    db.session.execute(update(Credential).where(*which, Credential.code_hash.is_not(None)).values(released))


def _insert(festival: Festival, new_codes: Sequence[NewCode]) -> None:
    salt, now = codes.salt_of(festival), clock.now()
    rows = [
        {
            "festival_id": festival.id,
            "participant_id": new.participant_id,
            "credential_type": new.credential_type,
            "code_hash": codes.hash_code(salt, new.code),
            "sealed_code": seal(new.code),
            "status": CredentialStatus.ACTIVE,
            "created_at": now,
            "updated_at": now,
        }
        for new in new_codes
    ]
    if rows:
        _INSERT.write(rows)
        audit.added(Credential, festival.id, rows)
        emit(festival.id, Event.CREDENTIAL_ISSUED, _ids_of(festival, (row["code_hash"] for row in rows)))


def _ids_of(festival: Festival, code_hashes: Iterable[object]) -> Iterator[int]:
    for batch in batches(code_hashes):
        own = select(Credential.id).where(Credential.code_hash.in_(batch), Credential.festival_id == festival.id)
        yield from db.session.scalars(own).all()
