"""Decides who each row is: by its id, else its code, else its name with its email or affiliation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from portal.core.i18n.translation import _
from portal.credentials.codes import normalise
from portal.imports.people.entries import Entry
from portal.imports.people.known import KnownPeople, KnownPerson
from portal.imports.people.reading import RowProblem


@dataclass(slots=True, eq=False)
class Match:
    """The rows that are one person, and that person if they are on the list already."""

    known: KnownPerson | None = None
    entries: list[Entry] = field(default_factory=list)

    @property
    def external_id(self) -> str | None:
        stored: str | None = self.known.stored.external_id if self.known else None
        return next((entry.external_id for entry in self.entries if entry.external_id), stored)


def match_rows(entries: Sequence[Entry], known: KnownPeople) -> tuple[list[Match], list[RowProblem]]:
    matches: dict[object, Match] = {}
    problems = []
    for entry in entries:
        if clash := _clash(entry, known):
            problems.append(RowProblem([entry.row], None, clash))
            continue
        person, keys = _by_id_or_code(entry, known), _keys(entry)
        namesakes = _namesakes(entry, known, strictly=True)
        person = person or next((each for each in namesakes if not (entry.own_id and each in matches)), None)
        earlier = (matches[key] for key in ([person] if person else []) + keys if key in matches)
        fitting = (each for each in earlier if person in (None, each.known) and _ids_agree(entry, each.external_id))
        match = next(fitting, None) or Match(None if person in matches else person)
        match.entries.append(entry)
        for key in [*keys, match, *([match.known] if match.known else [])]:
            matches.setdefault(key, match)
    distinct = list(dict.fromkeys(matches.values()))
    _match_across_missing_emails(distinct, known)
    return distinct, problems


def _by_id_or_code(entry: Entry, known: KnownPeople) -> KnownPerson | None:
    by_code = known.by_hash.get(known.hash(entry.identifier)) if entry.identifier else None
    return known.by_own_id.get(entry.own_id) or known.by_id.get(entry.external_id) or by_code


def _clash(entry: Entry, known: KnownPeople) -> str | None:
    if (owner := known.by_id.get(entry.external_id)) and owner is not _by_id_or_code(entry, known):
        return _("This id already belongs to %(name)s.", name=owner.stored.name)
    holder = known.by_hash.get(known.hash(entry.identifier)) if entry.identifier else None
    if holder and (holder is not _by_id_or_code(entry, known) or not _ids_agree(entry, holder.stored.external_id)):
        return _("This code already belongs to %(name)s.", name=holder.stored.name)
    return None


def _keys(entry: Entry) -> list[object]:
    keys: list[object] = [("id", entry.external_id)] if entry.external_id else []
    if entry.identifier and not entry.cancelled:  # A cancelled ticket's code may have been sold again.
        keys.append(("code", normalise(entry.identifier)))
    if entry.own_id:  # Namesakes in an export are known to be different people.
        return [*keys, ("own id", entry.own_id)]
    return [*keys, (entry.name.casefold(), _contact(entry.email, entry.shown_affiliation))]


def _contact(email: str | None, affiliation: str | None) -> tuple[str, str]:
    return ("email", email.casefold()) if email else ("affiliation", (affiliation or "").casefold())


def _ids_agree(entry: Entry, external_id: str | None) -> bool:
    return not entry.external_id or not external_id or entry.external_id == external_id


def _namesakes(entry: Entry, known: KnownPeople, strictly: bool) -> Iterable[KnownPerson]:
    """Strictly, the emails or else the affiliations agree. Otherwise just one side has an email."""
    for person in known.by_name.get(entry.name.casefold(), ()):
        email, affiliation = person.stored.email, person.stored.affiliation
        if strictly:
            agrees = _contact(email, affiliation) == _contact(entry.email, entry.shown_affiliation)
        else:
            agrees = not (email and entry.email) and _contact(None, affiliation) == _contact(
                None, entry.shown_affiliation
            )
        if agrees and _ids_agree(entry, person.stored.external_id):
            yield person


def _match_across_missing_emails(matches: list[Match], known: KnownPeople) -> None:
    """A list that gained or lost its email column is still the same people, where that leaves no doubt."""
    claimed = {match.known for match in matches}
    for match in matches:
        if match.known is None:
            free = [person for person in _namesakes(match.entries[0], known, strictly=False) if person not in claimed]
            if len(free) == 1:
                match.known = free[0]
                claimed.add(free[0])
