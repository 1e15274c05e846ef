"""Which requirements lock a checkpoint, and which of them someone needs. This is on the path of a scan.

Who needs a requirement is worked out at each scan and never stored, so no change leaves a gate open for a while.
"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from portal.core.db.prepared import Prepared
from portal.core.i18n.translation import _
from portal.engine.criteria import Criterion, Person, pairs_asked
from portal.engine.enums import CheckpointType, CriterionType
from portal.engine.scans import facts
from portal.engine.shift_hours import minutes_by_day
from portal.engine.spans import Span
from portal.engine.zones import ZoneTree
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.criteria import in_engine, pairs_in
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.participants.models import Group, GroupMember, Participant
from portal.requirements.models import Completion, CompletionStatus, Requirement
from portal.requirements.requirements import criteria_of
from portal.shifts.models import WORKED, Assignment, Shift
from portal.zones.zones import tree_of

_ID: Any = bindparam("id")
_C, _P, _G = Completion.table().c, Participant.table().c, Group.table().c
_COMPLETIONS = Prepared(
    select(_C.requirement_id, _C.version, _C.valid_until, _C.status).where(_C.participant_id == _ID)
)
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


def locked_zones(festival: Festival, requirement: Requirement) -> str:
    """Names what a requirement locks."""
    if not requirement.locks_gates:
        return ""
    known = tree_of(festival).zones
    return ", ".join(known[each].name for each in requirement.zone_ids if each in known) or _("Every gate")


def needs_of(festival: Festival, locks: Iterable[facts.Requirement], participant_id: int) -> facts.Needs:
    """Returns what one person needs of these. For someone who has met them all it takes one statement."""
    completed = _COMPLETIONS.all({"id": participant_id})
    unsettled = _unsettled(festival, as_asked(festival, locks), completed)
    if not unsettled:
        return {}
    person = _person(festival, [each for each, _lapses_at in unsettled], participant_id)
    return {each.id: lapses_at for each, lapses_at in unsettled if each.is_needed_by(person)}


def as_asked(festival: Festival, locks: Iterable[facts.Requirement]) -> list[Asked]:
    """Returns a checkpoint's requirements, without one that was deleted since its set-up was read."""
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
            for requirement_id, version, valid_until, status in completed
            if requirement_id == each.id and version >= each.counts_from_version and status is CompletionStatus.ACCEPTED
        ]
        if not last_days:
            unsettled.append((each, None))
        elif (last_day := max(last_days)) != date.max:
            unsettled.append((each, catalogue_of(festival).calendar.span_of(last_day).end))
    return unsettled


def are_hours_read(asked: Iterable[Asked]) -> bool:
    return any(criterion.kind is CriterionType.SHIFT_HOURS for each in asked for criterion in each.criteria)


def _person(festival: Festival, asked: Sequence[Asked], participant_id: int) -> Person:
    """Reads no more of one person than these requirements ask about."""
    one = {"id": participant_id}
    rows = _TYPE_AND_GROUPS.all(one)
    groups = {row.id: row.kind for row in rows if row.id}
    person = Person(rows[0].participant_type, frozenset(groups), frozenset(groups.values()))
    if pairs := pairs_asked(criterion for each in asked for criterion in each.criteria):
        person = person._replace(fields=pairs_in(definitions.of_festival(festival), _FIELDS.first(one).fields, pairs))
    if are_hours_read(asked):
        worked = (Span(start, end) for start, end, status in _SHIFTS.all(one) if status in WORKED)
        person = person._replace(shift_minutes=minutes_by_day(worked, catalogue_of(festival).calendar))
    return person
