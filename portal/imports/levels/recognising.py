"""Works out whose each accreditation is: which rows are one person, and who that is here."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.credentials import codes
from portal.engine.identity import people as identity
from portal.engine.identity.matching import Refusal, Verdict, match_all
from portal.engine.identity.names import compare_names
from portal.festivals.models import Festival
from portal.imports.levels.cells import refuse
from portal.imports.levels.former_system import (
    Accreditation,
    AccreditationRow,
    Code,
    EndedAccreditation,
    FormerSystem,
    Person,
    digest,
)
from portal.imports.levels.models import Kind, Links
from portal.imports.people.known import KnownPeople
from portal.participants.models import Participant

_CONTACTS = ("email", "phone", "date_of_birth")


def recognise_people(festival: Festival, former: FormerSystem, links: Links, slips: bool) -> bool:
    """Makes people and accreditations of the rows, and links those who are listed already.

    Returns whether someone was recognised despite a slip.
    """
    salt = codes.salt_of(festival)
    for row in former.rows:
        row.hashes = [codes.hash_code(salt, code) for code in row.codes]
    people = sorted(_people_of(former.rows), key=lambda person: bool(person.ended))
    recognition = _Recognition(festival, links, people, former)
    recognition.by_earlier_runs()
    by_slip = recognition.by_matching(slips)
    _add_accreditations(former, [person for person in people if person.key], links)
    return by_slip


def _as_matched(details: dict[str, Any], **more: Any) -> identity.Person:
    return identity.Person(
        **{name: details[name] for name in ("name", *_CONTACTS, "affiliation") if name in details}, **more
    )


def _people_of(rows: Sequence[AccreditationRow]) -> list[Person]:
    """Without a person's id, the accreditation's id or code tells namesakes apart, unless a contact agrees."""
    matched = []
    for row in rows:
        person_id = row.details.get("external_id")
        number = person_id or (row.id and f"#{row.id}") or (row.hashes[0].hex() if row.hashes else None)
        matched.append(_as_matched(row.details, external_id=number, own_id=person_id, codes=row.hashes))
        matched[-1].gone = bool(row.ended)
    verdicts = match_all(matched, [])
    founders: dict[object, int | None] = {}  # Rows that have ended find no other such row, even by the person's id.
    grouped: dict[object, list[AccreditationRow]] = defaultdict(list)
    for row, verdict in zip(rows, verdicts, strict=True):
        if verdict.refusal:
            refuse(row.line, _why_refused(row, verdict, rows[verdict.other_row or 0]))
        elif row.ended and (person_id := row.details.get("external_id")):
            grouped[founders.setdefault((person_id, row.details["name"]), verdict.new_with)].append(row)
        else:
            grouped[verdict.new_with].append(row)
    return list(map(_person_of, grouped.values()))


def _why_refused(row: AccreditationRow, verdict: Verdict, other: AccreditationRow) -> str:
    if verdict.refusal is Refusal.CODE_TWICE:
        return _("The code is also that of %(name)s.", name=other.details["name"])
    if person_id := row.line.cells.get("external_id"):
        return _("The person_id %(id)s is also that of %(name)s.", id=person_id, name=other.details["name"])
    return _("The id %(id)s is also that of another accreditation.", id=row.id)


def _person_of(rows: list[AccreditationRow]) -> Person:
    rows.sort(key=lambda row: bool(row.ended))
    counting = [row for row in rows if not row.ended] or rows
    details: dict[str, Any] = {}
    for row in counting:
        details = row.details | details
    return Person(rows, details, list(dict.fromkeys(group for row in counting for group in row.groups)))


def _plain_key(person: Person) -> str:
    details = person.details
    return digest(f"{details['name']}\n{details.get('email') or details.get('affiliation') or ''}".casefold()) or ""


def _telling_key(person: Person) -> str:
    """For one of several with the same plain key."""
    first = person.rows[0]
    return digest([_plain_key(person), *map(person.details.get, _CONTACTS), first.id or first.hashes]) or ""


class _Recognition:
    """Gives each person a key: the one that an earlier run knew them by, or a new one. The refused get none."""

    def __init__(self, festival: Festival, links: Links, people: list[Person], former: FormerSystem) -> None:
        self._festival, self._people, self._remarks = festival, people, former.remarks
        self._links, self._accreditations = links[Kind.PEOPLE], links[Kind.ACCREDITATIONS]
        self._used: set[str] = set()
        self._refused: set[Person] = set()
        self._namesakes = Counter(_plain_key(person) for person in people if not person.ended)
        listed = select(Participant.id, Participant.name).filter_by(festival_id=festival.id)
        self._names = dict(db.session.execute(listed).tuples().all()) if self._links else {}

    def by_earlier_runs(self) -> None:
        for keys_of in (self._by_person_id, self._by_accreditation, self._by_name):
            for person in self._open():
                self._take(person, next((key for key in keys_of(person) if self._is_free_link(key)), ""))

    def _open(self) -> list[Person]:
        return [person for person in self._people if not person.key and person not in self._refused]

    def _is_free_link(self, key: str) -> bool:
        return key in self._links and key not in self._used

    def _take(self, person: Person, key: str) -> None:
        person.key = key
        self._used.add(key)

    def _refuse(self, person: Person, external_id: str, name: str) -> None:
        self._refused.add(person)
        message = _(
            "Here the id %(id)s is already that of %(name)s. If this is the same person, correct the name here first.",
            id=external_id,
            name=name,
        )
        for row in person.rows:
            refuse(row.line, message)

    def _by_person_id(self, person: Person) -> Iterator[str]:
        key = digest(person.details.get("external_id"))
        if key is None or key not in self._links:
            return
        participant_id, facts = self._links[key]
        agrees = any(
            name in person.details and (facts or {}).get(name) == digest(person.details[name]) for name in _CONTACTS
        )
        if agrees or self._is_named_alike(key, person):
            yield key
        else:
            self._refuse(person, person.details["external_id"], self._names.get(participant_id, ""))

    def _by_accreditation(self, person: Person) -> Iterator[str]:
        for row in person.rows:
            facts = self._accreditations.get(row.id or "", (0, None))[1]
            if facts and (key := facts["holds"][0]) in self._links and self._is_named_alike(key, person):
                yield key

    def _by_name(self, person: Person) -> Iterator[str]:
        yield _telling_key(person)
        key = _plain_key(person)
        facts = self._links.get(key, (0, None))[1] or {}
        differs = any(
            name in facts and name in person.details and facts[name] != digest(person.details[name])
            for name in _CONTACTS[1:]
        )
        # An ended row must not cancel a namesake, and a phone number may have changed: the matcher weighs those.
        is_alone = self._namesakes[key] == (0 if person.ended else 1)
        if is_alone and ("email" in person.details or not (differs or (person.ended and _has_numbers(person)))):
            yield key

    def _is_named_alike(self, key: str, person: Person) -> bool:
        (participant_id, facts), name = self._links[key], person.details["name"]
        return (facts or {}).get("name") == digest(name) or bool(
            compare_names(name, self._names.get(participant_id, ""))
        )

    def by_matching(self, slips: bool) -> bool:
        """Looks among those listed for the people whom no earlier run knew as they are now."""
        if not (people := self._open()):
            return False
        rows = [
            _as_matched(
                person.details,
                external_id=person.details.get("external_id"),
                own_id=f"person {at}",
                codes=[code for row in person.rows for code in row.hashes if person.ended or not row.ended],
                gone=bool(person.ended),
            )
            for at, person in enumerate(people)
        ]
        known = KnownPeople(self._festival, rows)
        taken = {self._links[key][0] for key in self._used if key}
        listed = [each for each in known.listed if each.ref not in taken]
        holders = {each.external_id: each for each in known.listed if each.external_id and not each.gone}
        for person, row in zip(people, rows, strict=True):
            row.external_id = _id_from_a_list(person, holders) or row.external_id
        verdicts = match_all(rows, listed, slips=slips, placed=len(self._people) - len(people))
        earlier_keys = {participant_id: key for key, (participant_id, _facts) in self._links.items()}
        for person, row, verdict in zip(people, rows, verdicts, strict=True):
            listed_id, holder = verdict.same_as, holders.get(row.external_id or "")
            is_own = row.external_id == person.details.get("external_id")
            if holder and is_own and holder.ref != listed_id and not person.ended:
                self._refuse(person, row.external_id or "", holder.name)
            elif listed_id and (not person.ended or _is_their_place(row, known, listed_id, earlier_keys)):
                self._link(person, listed_id, earlier_keys.get(listed_id))
            else:
                self._take(person, self._new_key(person))
                if verdict.likely_duplicate and verdict.other:
                    name = known.by_id[verdict.other].name
                    self._remark(person, _("A likely duplicate of %(name)s.", name=name))
        return any(verdict.by_slip for verdict in verdicts)

    def _link(self, person: Person, participant_id: int, earlier_key: str | None) -> None:
        if earlier_key and earlier_key not in self._used:
            self._take(person, earlier_key)
        else:
            self._take(person, self._new_key(person))
            self._links[person.key] = participant_id, None

    def _new_key(self, person: Person) -> str:
        plain = _plain_key(person)
        keys = [digest(person.details.get("external_id")), self._namesakes[plain] <= 1 and plain, _telling_key(person)]
        further = (digest([keys[-1], number]) for number in count())
        return next(key for key in chain(keys, further) if key and key not in self._links and key not in self._used)

    def _remark(self, person: Person, text: str) -> None:
        line = person.rows[0].line
        self._remarks.append(f"{line.sheet.place(line.row.number)}: {text}")


def _id_from_a_list(person: Person, holders: Mapping[str, identity.Person]) -> str | None:
    """If the same file was imported under People, they have one of its numbers as their id."""
    if person.details.get("external_id") in holders:
        return None
    numbers = (number for row in person.rows for number in (row.line.cells.get("external_id"), row.id) if number)
    return next((n for n in numbers if n in holders and compare_names(holders[n].name, person.details["name"])), None)


def _has_numbers(person: Person) -> bool:
    return any(row.id or row.hashes for row in person.rows)


def _is_their_place(row: identity.Person, known: KnownPeople, listed_id: int, migrated: Container[int]) -> bool:
    """An accreditation that has ended says nothing about someone who is on the list for another reason."""
    person = known.by_id[listed_id]
    has_the_id = row.external_id is not None and row.external_id == person.stored.external_id
    return (
        has_the_id or any(code in person.codes for code in row.codes) or (listed_id in migrated and bool(row.contacts))
    )


def _add_accreditations(former: FormerSystem, people: Sequence[Person], links: Links) -> None:
    good_codes = {code for person in people for row in person.rows if not row.ended for code in row.hashes}
    for person in people:
        if not person.ended or person.key in links[Kind.PEOPLE]:
            former.people[person.key] = person
        for row in person.rows:
            key = row.id or f"{person.key}/{row.level}"
            if row.ended or row.level is None:
                dead = [code for code in row.hashes if code not in good_codes]
                former.ended.append(EndedAccreditation(key, person.key, row.ended or "", dead))
            else:
                held = {code: Code(text, row.credential_type) for code, text in zip(row.hashes, row.codes, strict=True)}
                _add(former, row, Accreditation(key, person.key, row.level, row.collected_at, row.approved_by, held))


def _add(former: FormerSystem, row: AccreditationRow, accreditation: Accreditation) -> None:
    first = former.accreditations.setdefault(accreditation.key, accreditation)
    if (first.person, first.level) != (accreditation.person, accreditation.level):
        refuse(row.line, _("The id %(id)s is also that of another accreditation.", id=accreditation.key))
    elif first is not accreditation:
        first.collected_at = first.collected_at or accreditation.collected_at
        first.approved_by = first.approved_by or accreditation.approved_by
        first.codes |= accreditation.codes
        first.row_count += 1
