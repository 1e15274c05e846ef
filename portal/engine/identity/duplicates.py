"""Finds likely duplicates among those who are listed, and those whom a block might mean."""

from collections.abc import Iterable, Iterator
from enum import Flag, auto

from portal.engine.identity.contacts import compare_contacts
from portal.engine.identity.names import Likeness, compare_names, name_key
from portal.engine.identity.people import Index, Person

_PAIRS_FOR_EACH = 3  # A thousand namesakes would otherwise be half a million pairs.


def lookalikes(person: Person, listed: Iterable[Person]) -> list[int]:
    """Returns the refs of those of whom `person` would be a likely duplicate, the likeliest first."""
    return [profile.first.ref for profile in Index(listed).lookalikes(person)]


def likely_duplicates(listed: Iterable[Person]) -> Iterator[tuple[int, int]]:
    """Yields the refs of each pair with an equal name, or with a near name on one email. The earlier comes first."""
    index = Index()
    for person in listed:
        if not person.gone and person.ref not in index.by_ref:
            found = [each for name in (person.name, *person.former_names) for each in _named(index, person, name)]
            yield from ((ref, person.ref) for ref in list(dict.fromkeys(found))[:_PAIRS_FOR_EACH])
            index.add(person)


def _named(index: Index, person: Person, name: str) -> list[int]:
    named = person if name == person.name else Person(name, person.email, person.phone, person.date_of_birth)
    return [profile.first.ref for profile in index.lookalikes(named)]


class BlockMatch(Flag):
    NAME = auto()
    CONTACT = auto()
    BOTH = NAME | CONTACT


class Blocklist:
    """The blocked, found by an equal name or by a contact."""

    def __init__(self, blocked: Iterable[Person]) -> None:
        self._by_key: dict[object, list[Person]] = {}
        for person in blocked:
            names = {person.key, *map(name_key, person.former_names)}
            for key in (*names, *(contact[:2] for contact in person.contacts)):
                self._by_key.setdefault(key, []).append(person)

    def find(self, person: Person) -> tuple[int, BlockMatch] | None:
        """Returns the ref of the blocked person who matches best, and by what."""
        best = None
        for key in (person.key, *(contact[:2] for contact in person.contacts)):
            for blocked in self._by_key.get(key, ()):
                match = _match(person, blocked)
                if match is BlockMatch.BOTH:
                    return blocked.ref, match
                if match and not best:
                    best = blocked.ref, match
                if key != person.key and match:  # A match by both would have been found under the name.
                    break
        return best


def _match(person: Person, blocked: Person) -> BlockMatch:
    match = BlockMatch(0)
    if any(compare_names(person.name, name) is Likeness.EQUAL for name in (blocked.name, *blocked.former_names)):
        match |= BlockMatch.NAME
    if compare_contacts(person.contacts, blocked.contacts)[0]:
        match |= BlockMatch.CONTACT
    return match
