"""Which requirements lock a checkpoint, and which of them someone needs. This is on the path of a scan.

Who needs a requirement is worked out at each scan and never stored, so no change leaves a gate open for a while.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from portal.core.db.database import current_connection
from portal.core.db.prepared import Prepared
from portal.engine.criteria import Criterion, Person, pairs_asked
from portal.engine.enums import CheckpointType, CriterionType
from portal.engine.scans import facts
from portal.engine.shift_hours import minutes_by_day
from portal.engine.spans import Span
from portal.engine.zones import ZoneTree
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.criteria import in_engine, pairs_in, persons_for
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.participants.models import Group, GroupMember, Participant
from portal.requirements.models import Completion, CompletionStatus, Requirement
from portal.requirements.requirements import criteria_of
from portal.shifts.models import WORKED, Assignment, Shift

_ID: Any = bindparam("id")
_C, _P, _G = Completion.table().c, Participant.table().c, Group.table().c
_COMPLETIONS = select(_C.participant_id, _C.requirement_id, _C.version, _C.valid_until, _C.status)
_COMPLETIONS_OF_ONE = Prepared(_COMPLETIONS.where(_C.participant_id == _ID))
_COMPLETIONS_OF_MANY = _COMPLETIONS.where(_C.participant_id.in_(bindparam("ids", expanding=True)))
_TYPE_AND_GROUPS = Prepared(
    select(_P.participant_type, _G.id, _G.kind)
    .select_from(Participant.table().outerjoin(GroupMember.table()).outerjoin(Group.table()))
    .where(_P.id == _ID)
)
_FIELDS = Prepared(select(_P.fields).where(_P.id == _ID))
_SHIFTS = Prepared(
    select(Shift.starts_at, Shift.ends_at, Assignment.status).join(Assignment).where(Assignment.participant_id == _ID)
)


class Asked(NamedTuple):
    """A requirement, as far as deciding needs it."""

    id: int
    name: str
    criteria: tuple[Criterion, ...]
    zone_ids: frozenset[int]
    locks_gates: bool
    counts_from_version: int

    def is_needed_by(self, person: Person) -> bool:
        """Shift hours count over the whole festival."""
        return all(each.met_by(person, None) for each in self.criteria)


@cached_with_setup
def asked_in(festival: Festival) -> dict[int, Asked]:
    """Returns a festival's requirements by id."""
    return {
        each.id: Asked(
            each.id,
            each.name,
            in_engine(criteria_of(each)),
            frozenset(each.zone_ids),
            each.locks_gates,
            each.counts_from_version,
        )
        for each in Requirement.all_of(festival.id)
    }


def locking(
    festival: Festival, checkpoint_type: CheckpointType, zone_id: int | None, tree: ZoneTree
) -> tuple[facts.Requirement, ...]:
    """Returns the requirements that lock a gate, or that a scanner tells of. Nothing locks a meal."""
    if checkpoint_type is CheckpointType.DISPENSER:
        return ()
    around, shows_all = {zone.id for zone in tree.path(zone_id)}, checkpoint_type is CheckpointType.SCANNER
    return tuple(
        facts.Requirement(each.id, each.name)
        for each in asked_in(festival).values()
        if each.locks_gates and (shows_all or not each.zone_ids or each.zone_ids & around)
    )


def reads_shifts(festival: Festival, locks: Iterable[facts.Requirement]) -> bool:
    return _reads_shifts(_as_asked(festival, locks))


def needs_of(festival: Festival, locks: Iterable[facts.Requirement], participant_id: int) -> facts.Needs:
    """Returns what one person needs of these. For someone who has met them all it takes one statement."""
    completed = _COMPLETIONS_OF_ONE.all({"id": participant_id})
    unsettled = _unsettled(festival, _as_asked(festival, locks), completed)
    if not unsettled:
        return {}
    person = _person(festival, [each for each, _lapses_at in unsettled], participant_id)
    return {each.id: lapses_at for each, lapses_at in unsettled if each.is_needed_by(person)}


class NeedsReader:
    """Reads what many people need, for a bundle. Most are alike, and are judged once."""

    def __init__(self, festival: Festival, locks: Iterable[facts.Requirement]) -> None:
        self._festival, self._asked = festival, _as_asked(festival, locks)
        self._criteria = [criterion for each in self._asked for criterion in each.criteria]
        self._unsettled = lru_cache(4096)(lambda completed: _unsettled(festival, self._asked, completed))
        self._needed = lru_cache(4096)(lambda person: {each.id for each in self._asked if each.is_needed_by(person)})

    def read(self, participant_ids: list[int]) -> dict[int, facts.Needs]:
        """Leaves out those who need nothing."""
        completed: dict[int, tuple[Any, ...]] = defaultdict(tuple)
        for person_id, *rest in current_connection().execute(_COMPLETIONS_OF_MANY, {"ids": participant_ids}):
            completed[person_id] += ((None, *rest),)
        unsettled = {id_: theirs for id_ in participant_ids if (theirs := self._unsettled(completed[id_]))}
        return {
            id_: {each.id: lapses_at for each, lapses_at in unsettled[id_] if each.id in needed}
            for id_, person in persons_for(self._festival, self._criteria, list(unsettled)).items()
            if (needed := self._needed(person)) and any(each.id in needed for each, _lapses_at in unsettled[id_])
        }


def _as_asked(festival: Festival, locks: Iterable[facts.Requirement]) -> list[Asked]:
    """One can be deleted between the reading of a checkpoint's set-up and this."""
    asked = asked_in(festival)
    return [asked[each.id] for each in locks if each.id in asked]


def _unsettled(
    festival: Festival, asked: Iterable[Asked], completed: Sequence[Any]
) -> list[tuple[Asked, datetime | None]]:
    """Returns those that someone has not met for good, each with when it lapses if they have met it."""
    unsettled: list[tuple[Asked, datetime | None]] = []
    for each in asked:
        last_days: list[date] = [
            valid_until or date.max
            for _person_id, requirement_id, version, valid_until, status in completed
            if requirement_id == each.id and version >= each.counts_from_version and status is CompletionStatus.ACCEPTED
        ]
        if not last_days:
            unsettled.append((each, None))
        elif (last_day := max(last_days)) != date.max:
            unsettled.append((each, catalogue_of(festival).calendar.span_of(last_day).end))
    return unsettled


def _reads_shifts(asked: Iterable[Asked]) -> bool:
    return any(criterion.kind is CriterionType.SHIFT_HOURS for each in asked for criterion in each.criteria)


def _person(festival: Festival, asked: Sequence[Asked], participant_id: int) -> Person:
    """Reads no more of one person than these requirements ask about."""
    one = {"id": participant_id}
    rows = _TYPE_AND_GROUPS.all(one)
    groups = {row.id: row.kind for row in rows if row.id}
    person = Person(rows[0].participant_type, frozenset(groups), frozenset(groups.values()))
    if pairs := pairs_asked(criterion for each in asked for criterion in each.criteria):
        person = person._replace(fields=pairs_in(definitions.of_festival(festival), _FIELDS.first(one).fields, pairs))
    if _reads_shifts(asked):
        worked = (Span(start, end) for start, end, status in _SHIFTS.all(one) if status in WORKED)
        person = person._replace(shift_minutes=minutes_by_day(worked, catalogue_of(festival).calendar))
    return person
