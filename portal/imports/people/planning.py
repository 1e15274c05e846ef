"""Works out what an import would write. It writes nothing, so it is the dry run too."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from portal.core.files.spreadsheets import field_text
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.imports.people.entries import Entry
from portal.imports.people.known import COMPARED, KnownPeople, KnownPerson
from portal.imports.people.matching import Match, match_rows
from portal.imports.people.reading import PeopleList, RowProblem
from portal.participants.groups import key_of
from portal.participants.models import ParticipantStatus

# A cell of these kinds says all that the person is in: moving from Bar to Stage must end the bar's rights.
# The other kinds often come in separate lists, one for each band, and so only add.
_REPLACED_KINDS = {GroupKind.SECTION, GroupKind.ROLE, GroupKind.COMPANY}
_TEXTS = ("first_name", "last_name", "email", "phone", "affiliation", "role", "external_id", "participant_type")


class Outcome(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    CANCELLED = "cancelled"


@dataclass(slots=True)
class Step:
    """All that is written for one person."""

    known: KnownPerson | None
    outcomes: dict[int, Outcome] = field(default_factory=dict)  # By row number.
    columns: dict[str, Any] = field(default_factory=dict)  # Only those that change.
    join: list[tuple[GroupKind, str]] = field(default_factory=list)
    leave: list[int] = field(default_factory=list)
    attach: list[Entry] = field(default_factory=list)
    revoke: list[tuple[int, str]] = field(default_factory=list)  # A credential's id, and why.


@dataclass
class Plan:
    steps: list[Step]
    problems: list[RowProblem]

    def counts(self) -> dict[str, int]:
        counted = Counter(outcome for step in self.steps for outcome in step.outcomes.values())
        return {outcome.value: counted[outcome] for outcome in Outcome}

    @property
    def refused(self) -> int:
        return sum(len(problem.rows) for problem in self.problems)


def make_plan(festival: Festival, people: PeopleList, default_type: ParticipantType | None) -> Plan:
    known = KnownPeople(festival, people.entries)
    matches, clashes = match_rows(people.entries, known)
    steps = [_step(match, known, default_type or ParticipantType.CREW) for match in matches]
    return Plan(steps, sorted(people.problems + clashes, key=lambda problem: problem.rows[0]))


def _step(match: Match, known: KnownPeople, default_type: ParticipantType) -> Step:
    person, live = match.known, [entry for entry in match.entries if not entry.cancelled]
    step = Step(
        person, {entry.row: Outcome.CANCELLED if entry.cancelled else Outcome.UNCHANGED for entry in match.entries}
    )
    live_codes = {known.hash(entry.identifier): entry for entry in live if entry.identifier}
    if person:
        _plan_revocations(step, person, match, known, set(live_codes))
    if not live:
        return step
    step.attach = [entry for code_hash, entry in live_codes.items() if not (person and code_hash in person.credentials)]
    left = _plan_groups(step, live)
    before = person.columns if person else _blank(default_type)
    after = _merged(before, live, left)
    step.columns = {name: value for name, value in after.items() if person is None or before[name] != value}
    if step.columns or step.join or step.leave or step.attach:
        step.outcomes[live[0].row] = Outcome.UPDATED if person else Outcome.CREATED
    return step


def _plan_revocations(
    step: Step, person: KnownPerson, match: Match, known: KnownPeople, live_codes: set[bytes]
) -> None:
    for entry in match.entries:
        if not entry.cancelled:
            continue
        code_hash = known.hash(entry.identifier) if entry.identifier else None
        own_ticket = code_hash is not None and code_hash in person.credentials
        same_id = entry.external_id is not None and entry.external_id == person.stored.external_id
        if any(not other.cancelled for other in match.entries):  # They still come, on another ticket.
            ids = [person.credentials[code_hash]] if own_ticket and code_hash not in live_codes else []
        elif own_ticket or same_id or code_hash is None:
            ids = list(person.credentials.values())
        else:  # A ticket that was never imported, bought by someone who is on the list anyway.
            ids = []
        step.revoke += [(credential_id, entry.cancelled) for credential_id in ids]


def _plan_groups(step: Step, live: list[Entry]) -> set[str]:
    """Returns the names, without case, of the groups that the person leaves."""
    named = {key_of(*group): group for entry in live for group in entry.groups}
    current = step.known.groups if step.known else {}
    replaced = {kind for kind, _ in named} & _REPLACED_KINDS
    leaving = [key for key in current if key[0] in replaced and key not in named]
    step.join = [group for key, group in named.items() if key not in current]
    step.leave = [current[key] for key in leaving]
    return {name for _, name in leaving}


def _blank(participant_type: ParticipantType) -> dict[str, Any]:
    defaults = {"participant_type": participant_type, "status": ParticipantStatus.ACTIVE, "fields": {}}
    return dict.fromkeys((*COMPARED, "external_id")) | defaults


def _merged(before: dict[str, Any], live: list[Entry], groups_left: set[str]) -> dict[str, Any]:
    after = dict(before)
    if (after["affiliation"] or "").casefold() in {"", *groups_left}:
        after["affiliation"] = next(filter(None, (entry.shown_affiliation for entry in live)), after["affiliation"])
    for entry in live:
        if entry.name != after["name"]:
            after |= {"name": entry.name, "first_name": None, "last_name": None}
        after |= {name: value for name in _TEXTS if (value := getattr(entry, name))}
        stored = after["fields"]  # A number or a list stays one, unless its cell says something else.
        after["fields"] = stored | {
            name: text for name, text in entry.fields.items() if text != field_text(stored.get(name))
        }
        if entry.blocked:
            after["status"] = ParticipantStatus.BLOCKED
    return after
