"""The people already on the festival's list whom a file's rows might be."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from sqlalchemy import Row, Text, cast, select

from portal.allocations.models import Newcomer
from portal.core.db.database import batches, db
from portal.credentials import codes
from portal.credentials.models import Credential
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.imports.people.entries import Entry
from portal.participants.models import Group, GroupMember, Participant
from portal.participants.spellings import search_columns

COMPARED = ("name", "first_name", "last_name", "participant_type", "status", "email", "phone", "affiliation", "role")
_P = Participant.table().c


@dataclass(slots=True, eq=False)
class KnownPerson:
    """Kept small, as a list that is imported again holds one of these for everyone."""

    id: int
    stored: Row[*tuple[Any, ...]]  # With `fields` still as JSON text.
    groups: Mapping[tuple[GroupKind, str], int]
    credentials: dict[bytes | None, int] = field(default_factory=dict)  # Ids by code hash.

    @property
    def columns(self) -> dict[str, Any]:
        return self.stored._asdict() | {"fields": json.loads(self.stored.fields)}


class KnownPeople:
    def __init__(self, festival: Festival, entries: Sequence[Entry]) -> None:
        self._salt = codes.salt_of(festival)
        people = _load(self._candidates(festival, entries))
        self.by_id = {person.stored.external_id: person for person in people if person.stored.external_id}
        self.by_own_id = {person.stored.uuid: person for person in people}
        self.by_hash = {code_hash: person for person in people for code_hash in person.credentials if code_hash}
        self.by_name: dict[str, list[KnownPerson]] = defaultdict(list)
        # Anyone with a tour manager's link can type a name and an email, and must not gain that person's row by it.
        typed_in = select(Newcomer.participant_id).join(Participant).where(Participant.festival_id == festival.id)
        newcomers = set(db.session.scalars(typed_in))
        for person in people:
            if person.id not in newcomers:
                self.by_name[person.stored.name.casefold()].append(person)

    def hash(self, code: str) -> bytes:
        return codes.hash_code(self._salt, code)

    def _candidates(self, festival: Festival, entries: Sequence[Entry]) -> set[int]:
        listed = Participant.of(festival.id).with_only_columns(Participant.id)
        holders = select(Credential.participant_id).where(Credential.festival_id == festival.id)
        ids: set[int] = set()
        for batch in batches(entries):
            names = {search_columns({"name": entry.name})["sort_name"] for entry in batch}
            ids.update(db.session.scalars(listed.where(Participant.sort_name.in_(names))))
            if external_ids := [entry.external_id for entry in batch if entry.external_id]:
                ids.update(db.session.scalars(listed.where(Participant.external_id.in_(external_ids))))
            if own_ids := [entry.own_id for entry in batch if entry.own_id]:
                ids.update(db.session.scalars(listed.where(Participant.uuid.in_(own_ids))))
            if hashes := [self.hash(entry.identifier) for entry in batch if entry.identifier]:
                ids.update(db.session.scalars(holders.where(Credential.code_hash.in_(hashes))))
        return ids


def _load(ids: set[int]) -> list[KnownPerson]:
    connection = db.session.connection()
    fields = cast(_P.fields, Text).label("fields")
    columns = select(_P.id, _P.uuid, _P.external_id, fields, *(_P[name] for name in COMPARED)).order_by(_P.id)
    groups = select(GroupMember.participant_id, Group.kind, Group.name_key, Group.id).join(Group)
    credentials = select(Credential.participant_id, Credential.code_hash, Credential.id)
    people: dict[int, KnownPerson] = {}
    shared = cache(dict[tuple[GroupKind, str], int])  # Those who are in the same groups have the same mapping.
    for batch in batches(sorted(ids)):
        rows = connection.execute(columns.where(_P.id.in_(batch), _P.deleted_at.is_(None))).all()
        found = [row.id for row in rows]
        joined = defaultdict(list)
        for id_, kind, name_key, group_id in connection.execute(groups.where(GroupMember.participant_id.in_(found))):
            joined[id_].append(((kind, name_key), group_id))
        people.update((row.id, KnownPerson(row.id, row, shared(tuple(joined[row.id])))) for row in rows)
        for id_, code_hash, credential_id in connection.execute(
            credentials.where(Credential.participant_id.in_(found))
        ):
            people[id_].credentials[code_hash] = credential_id
    return list(people.values())
