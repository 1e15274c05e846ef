"""Puts the names from a link on the list. Each is a new person, whoever else has that name."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from pydantic import Field
from sqlalchemy import exists, insert, select

from portal.allocations import distributing, receiving_groups
from portal.allocations.models import Allocation, Newcomer
from portal.allocations.roster import RosterEntry
from portal.core.db.database import db
from portal.core.fields import Fields, Line, Name, OptionalEmail
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.entitlements.models import Transaction
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.participants import members, participants, replacing
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group
from portal.shifts.assignments import shifts_of


class NameFields(Fields):
    """All that a link may say about someone. A list's types, groups and codes are left out on purpose."""

    name: Name
    email: OptionalEmail = None
    phone: Line = None
    role: Line = None


class NewName(NameFields):
    """Someone whom a link adds. `link_days` says which days it may choose."""

    days: DayList = None
    fields: dict[str, Any] = Field(default_factory=dict)  # Only those that links ask for, once they are checked.


def create(festival: Festival, group: Group, names: Sequence[NameFields]) -> list[int]:
    """Adds people to the list and the group. The caller has screened them against the blocks."""
    ids = participants.add_many(festival, [_fields(group, each).columns() for each in names], screen=False)
    joined = [each for each in (group.id, group.link_crowd_type_id) if each]
    members.add(festival.id, [(participant_id, group_id) for participant_id in ids for group_id in joined])
    _remember(group, ids, group.link_crowd_type_id)
    return ids


def put_in_place_of(
    festival: Festival, group: Group, member: RosterEntry, name: NameFields, usual_days: list[date] | None = None
) -> int:
    """Adds a stand-in with a code of their own, and returns their id.

    Someone who is here only through the link is replaced. Anyone else keeps their code and all that they have from
    elsewhere, and hands over just their place in the group, with the `usual_days` of the link.
    """
    refuse_if_place_is_used(festival, member)
    if is_only_here(festival, member):
        stand_in = replacing.replace(
            festival, member.person, _fields(group, name).model_copy(update={"days": None}), screen=False
        )
        _remember(group, [stand_in.id], stand_in.crowd_type_id)
        return stand_in.id
    members.remove(group, [member.person.id])
    days = member.person.days if member.was_added_here else None  # Anyone else's are theirs for another reason.
    [stand_in_id] = create(festival, group, [NewName(**name.model_dump(exclude={"days"}), days=days or usual_days)])
    for allocation_id, units in member.units.items():
        distributing.give(festival, Allocation.get(festival.id, allocation_id), stand_in_id, units)
    return stand_in_id


def is_only_here(festival: Festival, member: RosterEntry) -> bool:
    """Tells whether a link of the group added them, and they have no shift and no group but what it gave them."""
    if not member.is_own:
        return False
    person_id = member.person.id
    given = db.session.execute(
        select(Newcomer.group_id, Newcomer.crowd_type_id).filter_by(participant_id=person_id)
    ).one()
    return set(members.group_ids_of([person_id])[person_id]) <= set(given) and not shifts_of(festival, person_id)


def refuse_if_place_is_used(festival: Festival, member: RosterEntry) -> None:
    """Refuses someone who has used a gift of the group, or what a rule gave them for being in it."""
    if any(member.used.values()) or (is_only_here(festival, member) and _has_used_anything(member.person.id)):
        message = _("%(name)s has already used their place, so it cannot go to someone else.", name=member.person.name)
        raise conflict("already_used", message)


def _has_used_anything(participant_id: int) -> bool:
    theirs = Transaction.participant_id == participant_id
    undone = select(Transaction.reverses_id).where(theirs, Transaction.reverses_id.is_not(None)).correlate(None)
    stands = Transaction.reverses_id.is_(None) & Transaction.id.not_in(undone)
    return bool(db.session.scalar(select(exists().where(theirs, stands))))


def _fields(group: Group, name: NameFields) -> ParticipantFields:
    shared = {
        "participant_type": receiving_groups.joins_as(group),
        "crowd_type_id": group.link_crowd_type_id,
        "affiliation": group.name,
    }
    return ParticipantFields.model_validate(name.model_dump(exclude_none=True) | shared)


def _remember(group: Group, participant_ids: Sequence[int], crowd_type_id: int | None) -> None:
    given = {"group_id": group.id, "crowd_type_id": crowd_type_id}
    if rows := [given | {"participant_id": each} for each in participant_ids]:
        db.session.connection().execute(insert(Newcomer.table()), rows)
