"""Asks the matcher who each row is, and gathers the rows of each person."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from portal.core.i18n.translation import _
from portal.credentials import codes
from portal.engine.identity.matching import Answer, Question, Refusal, Verdict, match_all
from portal.engine.identity.names import compare_names
from portal.engine.identity.people import Person
from portal.festivals.models import Festival
from portal.imports.people.decisions import ImportOptions
from portal.imports.people.entries import Entry
from portal.imports.people.known import KnownPeople, KnownPerson
from portal.imports.tables.findings import RowProblem


class MatchedRow(NamedTuple):
    entry: Entry
    code_hash: bytes | None
    verdict: Verdict


@dataclass(slots=True, eq=False)
class Match:
    """The rows that are one person, and that person if they are on the list already."""

    known: KnownPerson | None
    rows: list[MatchedRow] = field(default_factory=list)


@dataclass
class Matches:
    known: dict[int, KnownPerson]  # By id.
    rows: list[MatchedRow]  # All, as a verdict counts them.
    people: list[Match] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)


def match_rows(festival: Festival, entries: Sequence[Entry], options: ImportOptions, slips: bool = True) -> Matches:
    def answer(at: int, question: Question) -> Answer | None:
        decision = options.decision(question, entries[at].row)
        return Answer(decision) if decision else None

    salt = codes.salt_of(festival)
    hashes = [codes.hash_code(salt, entry.identifier) if entry.identifier else None for entry in entries]
    incoming = list(map(_as_person, entries, hashes))
    known = KnownPeople(festival, incoming)
    verdicts = match_all(incoming, known.listed, answer, slips)
    matches = Matches(known.by_id, list(map(MatchedRow, entries, hashes, verdicts)))
    by_person: dict[tuple[int | None, int | None], Match] = {}
    claimed = {verdict.same_as for entry, _code_hash, verdict in matches.rows if not entry.cancelled}
    for row in matches.rows:
        verdict = row.verdict
        if verdict.code_from and verdict.code_from not in claimed and _is_twice_on_the_list(row, known.by_id):
            message = _(
                "The id and the code belong to two people called %(name)s. Merge them, or correct the row.",
                name=row.entry.name,
            )
            matches.problems.append(RowProblem([row.entry.row], None, message))
            continue
        if verdict.refusal:
            matches.problems.append(RowProblem([row.entry.row], None, _why_refused(verdict, matches)))
            continue
        who = verdict.same_as, verdict.new_with
        if who not in by_person:
            by_person[who] = Match(known.by_id[verdict.same_as] if verdict.same_as else None)
        by_person[who].rows.append(row)
    matches.people = list(by_person.values())
    return matches


def _is_twice_on_the_list(row: MatchedRow, known: dict[int, KnownPerson]) -> bool:
    """Tells whether the row's id finds one person and its code a namesake, whom a transfer would cancel."""
    holder = known[row.verdict.code_from or 0]
    is_expected = not (holder.stored.deleted or holder.stored.cancelled)
    return is_expected and bool(compare_names(row.entry.name, holder.name))


def _as_person(entry: Entry, code_hash: bytes | None) -> Person:
    return Person(
        entry.name,
        entry.email,
        entry.phone,
        entry.date_of_birth,
        entry.shown_affiliation,
        entry.external_id,
        entry.own_id,
        (code_hash,) if code_hash else (),
        gone=bool(entry.cancelled),
    )


def _why_refused(verdict: Verdict, matches: Matches) -> str:
    if verdict.other_row is None:
        return _(
            "This id belongs to %(name)s. Say whether the row is another person, a correction or a replacement.",
            name=matches.known[verdict.other or 0].name,
        )
    other = matches.rows[verdict.other_row].entry
    if verdict.refusal is Refusal.CODE_TWICE:
        return _("Row %(row)s has the same code, for %(name)s.", row=other.row, name=other.name)
    return _("Row %(row)s has the same id, for %(name)s.", row=other.row, name=other.name)
