"""Whom to chase for a requirement, by company."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import current_connection
from portal.core.i18n.folding import fold
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember, Participant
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
    group_id: int | None = None
    people: list[Chased] = field(default_factory=list)  # All who need the requirement, by name.

    @property
    def to_chase(self) -> list[Chased]:
        return [each for each in self.people if each.standing.is_to_chase]


def by_company(festival: Festival, standings: Standings) -> list[Company]:
    """Returns the companies, those with most to chase first. A group has all of its members who need it."""
    members = select(GroupMember.participant_id, Group.id, Group.kind, Group.name).join(Group)
    members = members.where(Group.festival_id == festival.id, Group.kind.in_(_ANSWERING))
    groups_of: dict[int, list[tuple[int, int, str]]] = defaultdict(list)
    for participant_id, group_id, kind, name in current_connection().execute(members):
        if participant_id in standings:
            groups_of[participant_id].append((_ANSWERING.index(kind), group_id, name))
    answering = {group_id: Company(name, group_id) for _rank, group_id, name in map(min, groups_of.values())}
    ungrouped: dict[str, Company] = {}
    people = Participant.of(festival.id).with_only_columns(Participant.id, Participant.name, Participant.affiliation)
    for id_, name, affiliation in current_connection().execute(people.order_by(Participant.sort_name, Participant.id)):
        if id_ in standings:
            theirs = [answering[group_id] for _rank, group_id, _name in groups_of.get(id_, ()) if group_id in answering]
            for company in theirs or [ungrouped.setdefault((affiliation or "").casefold(), Company(affiliation))]:
                company.people.append(Chased(id_, name, standings[id_]))
    companies = [*answering.values(), *ungrouped.values()]
    return sorted(companies, key=lambda each: (-len(each.to_chase), each.name is None, fold(each.name or "")))
