"""What the matcher knows of a person, and an index that finds the few whom a newcomer could be."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import product
from typing import TypeVar

from portal.engine.identity.contacts import EMAIL, Contact, compare_contacts, contacts_of
from portal.engine.identity.names import Likeness, compare_names, name_key, near_keys

_T = TypeVar("_T")
_FEW = 8  # So many are compared one by one. More are filed under finer keys, so that a search stays short.


@dataclass(slots=True, eq=False)
class Person:
    """Someone who is listed, or who comes in through a door."""

    name: str
    email: str | None = None
    phone: str | None = None
    date_of_birth: date | None = None
    affiliation: str | None = None
    external_id: str | None = None
    own_id: str | None = None  # The uuid, which only our own export brings.
    codes: Sequence[Hashable] = ()  # In any form that is the same on both sides, such as hashes.
    ref: int = 0  # The id of someone listed. One who was merged away follows their survivor, with the same `ref`.
    former_names: Sequence[str] = ()
    groups: Sequence[str] = ()  # Their sections, companies and acts, each of which serves as an affiliation.
    gone: bool = False  # Listed but deleted, or a row that is marked as cancelled.
    by_stranger: bool = False  # Typed in through a link. A name and a contact never lead to such a person.
    contacts: tuple[Contact, ...] = field(init=False)
    key: str = field(init=False)

    def __post_init__(self) -> None:
        self.contacts = contacts_of(self.email, self.phone, self.date_of_birth)
        self.key = name_key(self.name)

    @property
    def email_key(self) -> str | None:
        return self.contacts[0].key if self.contacts and self.contacts[0].kind == EMAIL else None

    @property
    def affiliation_key(self) -> str:
        return name_key(self.affiliation) if self.affiliation else ""


@dataclass(slots=True, eq=False)
class Profile:
    """All that is known of one person: what is listed, and what the rows so far have added."""

    first: Person
    row: int | None  # The row that brought them, if they are not listed.
    names: tuple[str, ...] = ()
    contacts: tuple[Contact, ...] = ()
    affiliations: tuple[str, ...] = ()
    has_id: bool = False
    claimed: bool = False  # A good row of the file is this person.

    def likeness(self, person: Person) -> Likeness:
        if person.name in self.names:
            return Likeness.EQUAL
        return max(compare_names(person.name, name) for name in self.names)

    def compare_contacts(self, person: Person) -> tuple[set[str], set[str]]:
        return compare_contacts(person.contacts, self.contacts)

    def affiliation_keys(self) -> list[str]:
        return [name_key(affiliation) for affiliation in self.affiliations] or [""]


class Buckets:
    """Profiles under a key. Those under a crowded key are also filed under finer ones."""

    def __init__(self, finer_keys: Callable[[Profile], Iterable[Hashable]]) -> None:
        self._finer_keys = finer_keys
        self._few: dict[Hashable, list[Profile]] = {}
        self._crowds: dict[Hashable, dict[Hashable, list[Profile]]] = {}

    def add(self, key: Hashable, profile: Profile) -> None:
        """Files a profile, or files it anew after it has changed."""
        if (bucket := self._few.get(key)) is None:
            self._few[key] = [profile]
        elif key in self._crowds:
            self._file(self._crowds[key], profile)
        elif profile not in bucket[-_FEW:]:
            bucket.append(profile)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._few

    def find(self, key: Hashable, finer_keys: Callable[[], Iterable[Hashable]]) -> Sequence[Profile]:
        bucket = self._few.get(key, ())
        if len(bucket) <= _FEW:
            return bucket
        if key not in self._crowds:
            self._crowds[key] = {}
            for profile in bucket:
                self._file(self._crowds[key], profile)
        crowd = self._crowds[key]
        return list(dict.fromkeys(profile for finer in finer_keys() for profile in crowd.get(finer, ())))

    def _file(self, crowd: dict[Hashable, list[Profile]], profile: Profile) -> None:
        for finer in self._finer_keys(profile):
            bucket = crowd.setdefault(finer, [])
            if profile not in bucket:
                # The first ones and the latest ones stay: among more, nobody could be told apart anyway.
                bucket.append(profile)
                if len(bucket) > 2 * _FEW:
                    del bucket[_FEW]


class Index:
    """Finds people by name and by address, in a time that does not grow with their number."""

    def __init__(self, listed: Iterable[Person] = ()) -> None:
        self.by_ref: dict[int, Profile] = {}
        self._by_name = Buckets(_namesake_keys)
        self._by_email = Buckets(lambda profile: {key for name in profile.names for key in near_keys(name)})
        for person in listed:
            self.add(person)

    def add(self, person: Person) -> Profile:
        """Adds someone listed."""
        if (profile := self.by_ref.get(person.ref)) is None:
            profile = self.by_ref[person.ref] = Profile(person, None)
        self.extend(profile, person)
        return profile

    def extend(self, profile: Profile, person: Person) -> None:
        """Adds to a profile what `person` says beyond it."""
        if not profile.names:
            self._file_new(profile, person)
            return
        before = (profile.names, profile.contacts, profile.affiliations, profile.has_id)
        profile.names = _joined(profile.names, (person.name, *person.former_names))
        profile.contacts = _joined(profile.contacts, person.contacts)
        if person.affiliation:
            profile.affiliations = _joined(profile.affiliations, (person.affiliation, *person.groups))
        profile.has_id = profile.has_id or bool(person.external_id)
        if before == (profile.names, profile.contacts, profile.affiliations, profile.has_id):
            return
        for name in profile.names:
            self._by_name.add(person.key if name == person.name else name_key(name), profile)
        for contact in profile.contacts:
            if contact.kind == EMAIL:
                self._by_email.add(contact.key, profile)

    def _file_new(self, profile: Profile, person: Person) -> None:
        profile.names, profile.contacts = (person.name, *person.former_names), person.contacts
        profile.affiliations = (person.affiliation, *person.groups) if person.affiliation else ()
        profile.has_id = bool(person.external_id)
        self._by_name.add(person.key, profile)
        for name in person.former_names:
            self._by_name.add(name_key(name), profile)
        if email := person.email_key:
            self._by_email.add(email, profile)

    def has_none_like(self, person: Person) -> bool:
        """Tells at once, for most new people, that there is nobody to compare them with."""
        return person.key not in self._by_name and person.email_key not in self._by_email

    def namesakes(self, person: Person) -> list[Profile]:
        """Returns those with an equal name. Of a crowd, only a few of each sort that could be this person."""
        if person.key not in self._by_name:
            return []
        found = self._by_name.find(person.key, lambda: _wanted_keys(person))
        return [profile for profile in found if profile.likeness(person) is Likeness.EQUAL]

    def near_on_same_email(self, person: Person) -> list[Profile]:
        found = self._by_email.find(person.email_key, lambda: sorted(near_keys(person.name)))
        return [profile for profile in found if profile.likeness(person) is Likeness.NEAR]

    def lookalikes(self, person: Person) -> list[Profile]:
        """Returns those of whom `person` would be a likely duplicate, the likeliest first."""
        found = [each for each in self.namesakes(person) + self.near_on_same_email(person) if not each.first.gone]
        return sorted(found, key=lambda each: _distance(each, person)) if len(found) > 1 else found


def _joined(known: tuple[_T, ...], more: tuple[_T, ...]) -> tuple[_T, ...]:
    if not known or known == more:
        return more
    return (*known, *(each for each in more if each not in known))[: 4 * _FEW]


def _distance(profile: Profile, person: Person) -> tuple[int, int]:
    agreeing, conflicting = profile.compare_contacts(person)
    return -len(agreeing), len(conflicting)


def _namesake_keys(profile: Profile) -> Iterator[Hashable]:
    yield from (contact[:2] for contact in profile.contacts)
    for affiliation in (*profile.affiliation_keys(), None):
        yield affiliation, bool(profile.contacts), profile.has_id


def _wanted_keys(person: Person) -> Iterator[Hashable]:
    yield from (contact[:2] for contact in person.contacts)
    with_contact = (False,) if person.contacts else (False, True)
    with_id = (False,) if person.external_id else (False, True)
    yield from product((person.affiliation_key, "", None), with_contact, with_id)
    yield from ((None, True, False), (None, True, True), (None, False, True))
