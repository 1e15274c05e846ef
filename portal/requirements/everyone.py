"""Who needs each requirement and who has met it, for many people at once.

A bundle and a list ask this of a whole festival, so the database gives ids in sets and not a row for each person.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from sqlalchemy import Select, Text, cast, func, or_, select

from portal.core.db.database import batches, current_connection
from portal.engine.criteria import CROWDS, Criterion, Person, pairs_asked
from portal.engine.enums import GroupKind
from portal.engine.scans import facts
from portal.entitlements.criteria import persons_for, with_fields
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Group, GroupMember, Participant
from portal.requirements.locks import Asked, are_hours_read, as_asked
from portal.requirements.models import Completion, CompletionStatus

Ids = Sequence[int] | None  # None is all of the festival's.


def needing(festival: Festival, asked: Sequence[Asked], participant_ids: Ids) -> dict[int, set[int]]:
    """Returns who needs each requirement, by its id. Deleted and cancelled people need none."""
    criteria = [one for each in asked for one in each.criteria]
    read = persons_for if are_hours_read(asked) else _persons
    alike: dict[Person, list[int]] = defaultdict(list)
    for participant_id, person in read(festival, criteria, participant_ids).items():
        alike[person].append(participant_id)
    return {
        each.id: set().union(*(ids for person, ids in alike.items() if each.is_needed_by(person))) for each in asked
    }


def met_until(asked: Asked, participant_ids: Ids) -> dict[int, date]:
    """Returns, for each who has met a requirement, the last day on which that counts. `date.max` is for good."""
    counting = select(Completion.valid_until).filter_by(requirement_id=asked.id, status=CompletionStatus.ACCEPTED)
    found = in_sets(
        counting.where(Completion.version >= asked.counts_from_version), Completion.participant_id, participant_ids
    )
    last_days: dict[int, date] = {}
    for last_day, ids in sorted((valid_until or date.max, ids) for (valid_until,), ids in found):
        last_days |= dict.fromkeys(ids, last_day)
    return last_days


def needs_of_many(
    festival: Festival, locks: Iterable[facts.Requirement], participant_ids: Ids
) -> dict[int, facts.Needs]:
    """Returns what each needs of these, as `locks.needs_of` does. Those who need nothing are left out."""
    asked, calendar = as_asked(festival, locks), festival.calendar
    needed, day_end = needing(festival, asked, participant_ids), cache(lambda day: calendar.span_of(day).end)
    needs: dict[int, Any] = defaultdict(dict)
    for each in asked:
        last_days = met_until(each, participant_ids)
        for participant_id in needed[each.id]:
            if (last_day := last_days.get(participant_id)) != date.max:
                needs[participant_id][each.id] = last_day and day_end(last_day)
    return dict(needs)


def in_sets(
    query: Select[*tuple[Any, ...]], id_column: Any, participant_ids: Ids
) -> Iterator[tuple[tuple[Any, ...], list[int]]]:
    """Yields each distinct row of a query with the ids that have it. With `participant_ids`, a row can come again."""
    grouped = query.group_by(*query.selected_columns).add_columns(func.aggregate_strings(cast(id_column, Text), ","))
    queries = (
        [grouped]
        if participant_ids is None
        else (grouped.where(id_column.in_(batch)) for batch in batches(participant_ids))
    )
    for each in queries:
        for *values, ids in current_connection().execute(each):
            yield tuple(values), list(map(int, ids.split(",")))


def _persons(festival: Festival, criteria: Sequence[Criterion], participant_ids: Ids) -> dict[int, Person]:
    """Reads only the groups that the criteria ask about, and no shifts."""
    persons: dict[int, Person] = {}
    types = select(Participant.participant_type).where(EXPECTED)
    types = types.filter_by(festival_id=festival.id) if participant_ids is None else types
    for (participant_type,), ids in in_sets(types, Participant.id, participant_ids):
        persons |= dict.fromkeys(ids, Person(participant_type))
    group_ids = {each.group_id for each in criteria if each.group_id}
    kinds = {kind for each in criteria if each.kind in CROWDS and (kind := CROWDS[each.kind][1])}
    groups = select(Group.id, Group.kind).filter_by(festival_id=festival.id).join(GroupMember)
    read = groups.where(or_(Group.id.in_(group_ids), Group.kind.in_(kinds)))

    @cache
    def joined(person: Person, group_id: int | None, kind: GroupKind) -> Person:
        named = person.group_ids | {group_id} if group_id else person.group_ids
        return person._replace(group_ids=named, group_kinds=person.group_kinds | {kind})

    for (group_id, kind), ids in (
        in_sets(read, GroupMember.participant_id, participant_ids) if group_ids or kinds else ()
    ):
        persons |= {
            id_: joined(persons[id_], group_id if group_id in group_ids else None, kind)
            for id_ in ids
            if id_ in persons
        }
    return with_fields(persons, pairs_asked(criteria))
