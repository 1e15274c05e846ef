"""Whom to chase for a requirement, by company."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import select

from portal.core.db.database import batches, current_connection
from portal.core.i18n.folding import fold
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember, Participant
from portal.requirements.everyone import in_sets
from portal.requirements.progress import Standing, Standings

# Who answers for someone: the first of these that they are in.
_ANSWERING = (GroupKind.COMPANY, GroupKind.PERFORMANCE, GroupKind.SECTION, GroupKind.GUEST_LIST)


class Chased(NamedTuple):
    id: int
    name: str
    standing: Standing


@dataclass
class Company:
    """A company, or for those with none their act, team or guest list, or else their affiliation."""

    name: str | None
    group_id: int | None
    people: set[int]  # All who need the requirement. Of a group, also those who have a company too.
    own: set[int]  # Those of them who are with no company before it.
    to_chase: set[int]


def by_company(festival: Festival, standings: Standings) -> list[Company]:
    """Returns the companies, those with most to chase first."""
    behind = {id_ for id_, standing in standings.items() if standing.is_to_chase}
    unplaced, companies = set(standings), []
    groups = select(Group.kind, Group.name, Group.id).filter_by(festival_id=festival.id).join(GroupMember)
    members = in_sets(groups.where(Group.kind.in_(_ANSWERING)), GroupMember.participant_id, None)
    for (_kind, name, group_id), ids in sorted(members, key=lambda row: (_ANSWERING.index(row[0][0]), row[0][1])):
        if own := unplaced.intersection(ids):
            people = standings.keys() & ids
            companies.append(Company(name, group_id, people, own, people & behind))
            unplaced -= own
    affiliated: dict[str, list[tuple[str | None, list[int]]]] = defaultdict(list)
    for (affiliation,), ids in in_sets(select(Participant.affiliation), Participant.id, sorted(unplaced)):
        affiliated[(affiliation or "").casefold()].append((affiliation, ids))
    for spellings in affiliated.values():
        people = {id_ for _spelling, ids in spellings for id_ in ids}
        companies.append(Company(spellings[0][0], None, people, people, people & behind))
    return sorted(companies, key=lambda each: (-len(each.to_chase), each.name is None, fold(each.name or "")))


def named(participant_ids: Collection[int], standings: Standings) -> dict[int, Chased]:
    """Returns these people by id, in the order of their names."""
    names = select(Participant.sort_name, Participant.id, Participant.name)
    rows: list[Any] = []
    for batch in batches(participant_ids):
        rows += map(tuple, current_connection().execute(names.where(Participant.id.in_(batch))))
    return {id_: Chased(id_, name, standings[id_]) for _key, id_, name in sorted(rows)}
