"""The people on the festival's list whom a file's rows might be, as the matcher wants them."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Text, cast, select

from portal.core.db.database import batches, db
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus, GroupKind, ParticipantType
from portal.engine.identity.contacts import email_key
from portal.engine.identity.names import compare_names, name_key
from portal.engine.identity.people import Person
from portal.festivals.models import Festival
from portal.imports.levels.former_ids import former_ids
from portal.participants.groups import GroupKey
from portal.participants.lifecycle import made_by_links
from portal.participants.models import FormerName, Group, GroupMember, Participant, ParticipantStatus

_AFFILIATIONS = (GroupKind.PERFORMANCE, GroupKind.COMPANY, GroupKind.SECTION)
_P = Participant.table().c


class Stored(NamedTuple):
    """A participant's row. It starts with `COMPARED`."""

    name: str
    first_name: str | None
    last_name: str | None
    participant_type: ParticipantType
    status: ParticipantStatus
    email: str | None
    phone: str | None
    date_of_birth: date | None
    affiliation: str | None
    role: str | None
    external_id: str | None
    days: list[date] | None
    uuid: str
    id: int
    merged_into_id: int | None
    cancelled_by_list: bool
    fields: str  # As JSON.
    deleted: bool
    cancelled: bool


COMPARED = Stored._fields[: Stored._fields.index("uuid")]


class HeldCode(NamedTuple):
    credential_id: int
    is_good: bool  # Not lost, revoked or expired.


@dataclass(slots=True, eq=False)
class KnownPerson:
    """Kept small, as a list that is imported again holds one of these for everyone."""

    id: int
    stored: Stored
    groups: Mapping[GroupKey, int]
    codes: dict[bytes, HeldCode] = field(default_factory=dict)  # By hash. Only those that the file has.
    corrected_names: tuple[str, ...] = ()  # As they were before a correction by hand, or a merge.
    merged: tuple[Stored, ...] = ()  # Those who were merged into this person.
    former_ids: tuple[str, ...] = ()  # In a system that they were migrated from.

    @property
    def name(self) -> str:
        return self.stored.name

    @property
    def columns(self) -> dict[str, Any]:
        fields = self.stored.fields
        return dict(zip(COMPARED, self.stored, strict=False), fields={} if fields == "{}" else json.loads(fields))


class KnownPeople:
    """Loads everyone who shares a name, an email, an id or a code with one of the rows. Codes are given as hashes."""

    def __init__(self, festival: Festival, rows: Sequence[Person]) -> None:
        self._festival_id = festival.id
        self._name_keys = {row.key for row in rows}
        self._former_names = self._load_former_names()
        has_people = db.session.scalar(select(_P.id).filter_by(festival_id=festival.id).limit(1))
        held, migrated = self._load_codes(rows if has_people else ()), former_ids(festival.id, rows)
        self.by_id = _load(self._candidates(rows, {*held, *self._former_names, *migrated}))
        for person_id, codes in held.items():
            if person := self.by_id.get(person_id):
                person.codes = codes
        for person_id, known_as in migrated.items():
            if person := self.by_id.get(person_id):
                person.former_ids = tuple(id_ for id_, name in known_as if compare_names(name, person.name))
        by_strangers = set(made_by_links(festival.id)) if self.by_id else set()
        self.listed = [each for person in self.by_id.values() for each in self._as_matched(person, by_strangers)]

    def _load_former_names(self) -> dict[int, list[tuple[str, bool]]]:
        names = defaultdict(list)
        query = select(FormerName.participant_id, FormerName.name, FormerName.by_list)
        for person_id, name, by_list in db.session.execute(query.filter_by(festival_id=self._festival_id)):
            names[person_id].append((name, by_list))
        return names

    def _load_codes(self, rows: Sequence[Person]) -> dict[int, dict[bytes, HeldCode]]:
        held: dict[int, dict[bytes, HeldCode]] = defaultdict(dict)
        query = select(Credential.participant_id, Credential.code_hash, Credential.id, Credential.status)
        query = query.where(Credential.festival_id == self._festival_id)
        good = (CredentialStatus.ACTIVE, CredentialStatus.SUSPENDED)
        for batch in batches(code for row in rows for code in row.codes):
            found = db.session.connection().execute(query.where(Credential.code_hash.in_(batch))).all()
            for person_id, code_hash, credential_id, status in found:
                held[person_id][code_hash or b""] = HeldCode(credential_id, status in good)
        return held

    def _candidates(self, rows: Sequence[Person], wanted: set[int]) -> set[int]:
        emails, ids = {row.email_key for row in rows}, {row.external_id for row in rows if row.external_id}
        own_ids = {row.own_id for row in rows}
        could_be_named = _word_filter(self._name_keys)
        everyone = select(_P.id, _P.merged_into_id, _P.name, _P.email, _P.external_id, _P.uuid)
        everyone = everyone.where(_P.festival_id == self._festival_id, _P.erased_at.is_(None))
        return {
            survivor_id or id_
            for id_, survivor_id, name, email, external_id, uuid in db.session.connection().execute(everyone).all()
            if id_ in wanted
            or external_id in ids
            or uuid in own_ids
            or (email and email_key(email) in emails)
            or (could_be_named(name) and name_key(name) in self._name_keys)
        }

    def _as_matched(self, person: KnownPerson, by_strangers: set[int]) -> Iterator[Person]:
        matched = _as_person(person.stored, person.id)
        matched.codes, matched.gone = tuple(person.codes), person.stored.deleted
        matched.by_stranger = person.id in by_strangers and all(each.id in by_strangers for each in person.merged)
        if not matched.contacts or len(person.groups) > 1:
            matched.groups = [name for kind, name in person.groups if kind in _AFFILIATIONS]
        if former := self._former_names.get(person.id):
            person.corrected_names = tuple(name for name, by_list in former if not by_list)
            # A file that has both the name that a list corrected and the present one has two people.
            unnamed = matched.key not in self._name_keys
            matched.former_names = [name for name, by_list in former if unnamed or not by_list]
        yield matched
        yield from (_as_person(each, person.id) for each in person.merged)
        yield from (Person(person.name, external_id=each, ref=person.id) for each in person.former_ids)


def _word_filter(name_keys: set[str]) -> Callable[[str], bool]:
    """Makes a quick test that every name with one of these keys passes. Far fewer words than names are different."""
    words = {word for key in name_keys for word in key.split()}

    @cache
    def is_among_them(word: str) -> bool:
        return not word.isalpha() or name_key(word) in words

    return lambda name: not name.isascii() or all(map(is_among_them, name.split()))


def _as_person(stored: Stored, ref: int) -> Person:
    name, _first, _last, _type, _status, email, phone, born, affiliation, _role, external_id, *_rest = stored
    return Person(name, email, phone, born, affiliation, external_id, stored.uuid, ref=ref)


def _among(column: Any, ids: Sequence[int]) -> ColumnElement[bool]:
    """Takes sorted ids. Where they lie close together, as after an import, it reads their whole range."""
    is_dense = ids[-1] - ids[0] < 2 * len(ids)
    among: ColumnElement[bool] = column.between(ids[0], ids[-1]) if is_dense else column.in_(ids)
    return among


def _load(ids: set[int]) -> dict[int, KnownPerson]:
    connection = db.session.connection()
    columns = select(
        *(_P[name] for name in (*COMPARED, "uuid", "id", "merged_into_id", "cancelled_by_list")),
        cast(_P.fields, Text).label("fields"),
        _P.deleted_at.is_not(None).label("deleted"),
        _P.cancelled_at.is_not(None).label("cancelled"),
    ).where(_P.erased_at.is_(None))
    groups = select(GroupMember.participant_id, Group.kind, Group.name_key, Group.id).join(Group)
    people: dict[int, KnownPerson] = {}
    shared = cache(dict[GroupKey, int])  # Those who are in the same groups have the same mapping.
    for batch in batches(sorted(ids)):
        joined = defaultdict(list)
        for id_, kind, key, group_id in connection.execute(
            groups.where(_among(GroupMember.participant_id, batch))
        ).all():
            joined[id_].append(((kind, key), group_id))
        for row in map(Stored._make, connection.execute(columns.where(_among(_P.id, batch)).order_by(_P.id)).all()):
            if row.id in ids:
                people[row.id] = KnownPerson(row.id, row, shared(tuple(joined[row.id])))
        merged = columns.where(_among(_P.merged_into_id, batch))
        for row in map(Stored._make, connection.execute(merged)):
            if survivor := people.get(row.merged_into_id or 0):
                survivor.merged += (row,)
    return people
