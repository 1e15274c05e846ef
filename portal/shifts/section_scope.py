"""What a section lead can reach: their sections, those sections' shifts, and the people in either.

For any other actor these narrow nothing and ask the database nothing. The checks load no record, so they can come
before a lock.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

from sqlalchemy import Select, SQLColumnExpression, select, union

from portal.accounts.permissions import current_actor
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember, Participant
from portal.shifts.models import Assignment, Shift

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])
Column = SQLColumnExpression[int]


def has_section(group_id: int) -> bool:
    own = current_actor().section_ids
    return own is None or group_id in own


def groups(among: Iterable[Group]) -> list[Group]:
    return [group for group in among if has_section(group.id)]


def in_sections(query: Query, group_id: Column) -> Query:
    own = current_actor().section_ids
    return query if own is None else query.where(group_id.in_(own))


def shifts(query: Query) -> Query:
    return in_sections(query, Shift.section_id)


def on_shifts(query: Query, shift_id: Column) -> Query:
    is_lead = current_actor().section_ids is not None
    return query.where(shift_id.in_(shifts(select(Shift.id)).correlate(None))) if is_lead else query


def people(query: Query) -> Query:
    if current_actor().section_ids is None:
        return query
    members = in_sections(select(GroupMember.participant_id), GroupMember.group_id)
    working = on_shifts(select(Assignment.participant_id), Assignment.shift_id)
    return query.where(Participant.id.in_(union(members, working)))


def has_person(participant_id: int) -> bool:
    return _finds(people(select(Participant.id).where(Participant.id == participant_id)))


def check_person(participant_id: int, field: str | None = None) -> None:
    _check(has_person(participant_id), participant_id, field)


def check_shift(shift_id: int, field: str | None = None) -> None:
    _check(_finds(shifts(select(Shift.id).where(Shift.id == shift_id))), shift_id, field)


def check_section(group_id: int, field: str | None = None) -> None:
    _check(has_section(group_id), group_id, field)


def check_assignments(assignment_ids: Iterable[int], field: str) -> None:
    for each in assignment_ids:
        _check(_finds(on_shifts(select(Assignment.id).where(Assignment.id == each), Assignment.shift_id)), each, field)


def _finds(query: Select[int]) -> bool:
    return current_actor().section_ids is None or db.session.scalar(query) is not None


def _check(is_theirs: bool, record_id: int, field: str | None) -> None:
    """With a field, the id came in a form or a body. The answer is the same whether the record exists or not."""
    if not is_theirs:
        message = _("Your teams have nothing of this kind with the id %(id)s.", id=record_id)
        raise invalid(field, message) if field else not_found()


def refuse_other_groups(festival: Festival, section_ids: Iterable[int]) -> None:
    """Refuses ids that are not those of the festival's sections."""
    chosen = Group.all_referenced(festival.id, section_ids, "section_ids")
    if any(group.kind is not GroupKind.SECTION for group in chosen):
        raise invalid("section_ids", _("Choose groups that are teams."))
