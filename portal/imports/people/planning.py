"""Works out what an import would write. It writes nothing, so it is the dry run too."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.imports.people import details
from portal.imports.people.decisions import CANCELLED, DELETED, Decision, ImportOptions
from portal.imports.people.known import KnownPerson
from portal.imports.people.matching import Match, MatchedRow, Matches, match_rows
from portal.imports.people.reading import PeopleList
from portal.imports.tables.findings import RowProblem
from portal.participants import crowd_types
from portal.participants.groups import key_of

# A cell of these kinds says all that the person is in: moving from Bar to Stage must end the bar's rights.
# The other kinds often come in separate lists, one for each band, and so only add.
_REPLACED_KINDS = {GroupKind.SECTION, GroupKind.ROLE, GroupKind.COMPANY}


class Outcome(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    CANCELLED = "cancelled"


@dataclass(slots=True, eq=False)
class Step:
    """All that is written for one person, together with what that takes from others. It is written whole."""

    known: KnownPerson | None
    rows: list[MatchedRow]
    live: list[MatchedRow]  # The rows that are not marked as cancelled.
    outcome: Outcome = Outcome.UNCHANGED  # Of the first live row.
    columns: dict[str, Any] = field(default_factory=dict)  # Only those that change.
    join: Sequence[tuple[GroupKind, str]] = ()
    leave: Sequence[int] = ()
    attach: Sequence[MatchedRow] = ()
    revoke: Sequence[tuple[int, str]] = ()  # A credential's id, and why.
    cancel: Sequence[tuple[KnownPerson, str]] = ()  # The person, or those whose code they get, and why.
    replaces: KnownPerson | None = None
    reinstate: bool = False
    absence: str | None = None  # `DELETED` or `CANCELLED`, if the rows are someone who is that here.
    stays_absent: bool = False

    @property
    def writes(self) -> bool:
        return self.outcome is not Outcome.UNCHANGED or bool(self.revoke or self.cancel)


@dataclass
class Plan:
    steps: list[Step]
    problems: list[RowProblem]
    matches: Matches

    def counts(self) -> dict[str, int]:
        counted: Counter[Outcome] = Counter()
        for step in self.steps:
            counted[Outcome.CANCELLED] += len(step.rows) - len(step.live)
            if step.live:
                counted[step.outcome] += 1
                counted[Outcome.UNCHANGED] += len(step.live) - 1
        return {outcome.value: counted[outcome] for outcome in Outcome}

    @property
    def refused(self) -> int:
        return sum(len(problem.rows) for problem in self.problems)

    @property
    def corrects_slips(self) -> bool:
        return any(row.verdict.by_slip for row in self.matches.rows)


def make_plan(festival: Festival, people: PeopleList, options: ImportOptions, slips: bool = True) -> Plan:
    matches = match_rows(festival, people.entries, options, slips)
    steps = [_step(match, matches, options) for match in matches.people]
    if crowd_type := crowd_types.find(festival, options.crowd_type_id):
        _give_usual_crowd_type(steps, crowd_type)
    _cancel_former_holders(steps, matches)
    return Plan(steps, sorted(people.problems + matches.problems, key=lambda problem: problem.rows[0]), matches)


def _step(match: Match, matches: Matches, options: ImportOptions) -> Step:
    step = Step(match.known, match.rows, [row for row in match.rows if not row.entry.cancelled])
    if step.known and step.live and (step.known.stored.deleted or step.known.stored.cancelled):
        _plan_return(step, step.known, options)
    person = step.known
    if person and len(step.live) < len(step.rows) and not person.stored.deleted:
        _plan_cancellation(step, person)
    if step.stays_absent or not step.live:
        return step
    step.attach = list({row.code_hash: row for row in step.live if _brings_a_code(row, person)}.values())
    step.replaces = next((matches.known[row.verdict.replaces] for row in step.live if row.verdict.replaces), None)
    left = _plan_groups(step)
    default_type = options.participant_type or ParticipantType.CREW
    if person is None:
        default_type = step.replaces.stored.participant_type if step.replaces else default_type
        step.columns = details.applied(details.blank(default_type), None, step.live, left)
        step.outcome = Outcome.CREATED
        return step
    before = person.columns
    after = details.applied(before, person, step.live, left)
    if after != before:
        step.columns = {name: value for name, value in after.items() if before[name] != value}
    if step.columns or step.join or step.leave or step.attach or step.reinstate:
        step.outcome = Outcome.UPDATED
    return step


def _give_usual_crowd_type(steps: Sequence[Step], crowd_type: crowd_types.CrowdType) -> None:
    for step in steps:
        is_new = step.outcome is Outcome.CREATED and not step.replaces
        has_a_type = any(row.entry.participant_type for row in step.live)
        if is_new and not has_a_type and all(kind is not GroupKind.CROWD_TYPE for kind, _name in step.join):
            step.join = [*step.join, (GroupKind.CROWD_TYPE, crowd_type.name)]
            step.columns["participant_type"] = crowd_type.base_type or step.columns["participant_type"]


def _brings_a_code(row: MatchedRow, person: KnownPerson | None) -> bool:
    return row.code_hash is not None and not (person and row.code_hash in person.codes)


def _plan_return(step: Step, person: KnownPerson, options: ImportOptions) -> None:
    """Someone deleted or cancelled stays so unless the user says otherwise. What a list cancelled, a list can undo."""
    if person.stored.cancelled_by_list and not person.stored.deleted:
        step.reinstate = any(row.entry.confirmed or _brings_a_code(row, person) for row in step.live)
        if step.reinstate:
            return
    step.absence = DELETED if person.stored.deleted else CANCELLED
    if options.decision(step.absence, step.live[0].entry.row) is not Decision.BRING_BACK:
        step.stays_absent = True
    elif person.stored.deleted:
        step.known = None
    else:
        step.reinstate = True


def _plan_cancellation(step: Step, person: KnownPerson) -> None:
    live_codes = {row.code_hash for row in step.live}
    for entry, code_hash, _verdict in step.rows:
        if not entry.cancelled:
            continue
        ticket = person.codes.get(code_hash) if code_hash else None
        if step.live:  # They still come, on another ticket.
            if ticket and ticket.is_good and code_hash not in live_codes:
                step.revoke = [*step.revoke, (ticket.credential_id, entry.cancelled)]
        elif not person.stored.cancelled and _is_their_place(person, entry.external_id, code_hash):
            step.cancel = [(person, entry.cancelled)]


def _is_their_place(person: KnownPerson, external_id: str | None, code_hash: bytes | None) -> bool:
    """A ticket that was never imported may have been bought by someone who is on the list anyway."""
    if code_hash in person.codes or (external_id and external_id in (person.stored.external_id, *person.former_ids)):
        return True
    return code_hash is None and not (external_id and person.stored.external_id)


def _plan_groups(step: Step) -> set[str]:
    """Returns the names, without case, of the groups that the person leaves."""
    named = {key_of(*group): group for row in step.live for group in row.entry.groups}
    person = step.known or step.replaces
    current = person.groups if person else {}
    replaced = {kind for kind, _name in named} & _REPLACED_KINDS
    leaving = [key for key in current if key[0] in replaced and key not in named]
    step.join = [group for key, group in named.items() if key not in current or step.replaces]
    step.leave = [current[key] for key in leaving]
    return {name for _kind, name in leaving}


def _cancel_former_holders(steps: list[Step], matches: Matches) -> None:
    """Cancels each whose good code goes to someone else, unless a good row has them."""
    transfers = [(step, row) for step in steps for row in step.attach if row.verdict.code_from]
    if not transfers:
        return
    spared = {step.known.id for step in steps if step.known and step.live}
    spared |= {step.replaces.id for step in steps if step.replaces}
    own_reasons = {person.id: reason for step in steps for person, reason in step.cancel}
    for step, row in transfers:
        holder = matches.known[row.verdict.code_from or 0]
        had_it = row.code_hash is not None and holder.codes[row.code_hash].is_good
        if had_it and holder.id not in spared and not (holder.stored.deleted or holder.stored.cancelled):
            spared.add(holder.id)
            step.cancel = [*step.cancel, (holder, own_reasons.get(holder.id) or _("Transferred"))]
