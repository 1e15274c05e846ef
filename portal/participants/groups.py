"""Creating, changing and deleting groups."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pydantic import Field
from sqlalchemy import func, select, update

from portal.core import wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock, lock_to_delete
from portal.core.fields import Fields, Id, Name
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.wiring import Declaration
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals import day_lists, records
from portal.festivals.copying import Copier
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival, new_stamp
from portal.participants import crowd_types, members
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.participants.models import Group, GroupMember, cancelled_ids

GroupKey = tuple[GroupKind, str]

_OF_A_CROWD_TYPE = ("base_type", "colour", "icon")


class GroupFields(Fields):
    kind: GroupKind
    name: Name
    days: DayList = Field(None, description="The days on which its people are on site. Null limits nobody.")
    base_type: ParticipantType | None = Field(
        None, description="Of a crowd type: the type that people get when they join. Null leaves them theirs."
    )
    colour: CrowdColour | None = Field(None, description="Of a crowd type. Null is the colour of each one's base type.")
    icon: CrowdIcon | None = Field(None, description="Of a crowd type.")
    link_crowd_type_id: Id | None = Field(None, description="The crowd type of those who are added through its link.")


def key_of(kind: GroupKind, name: str) -> GroupKey:
    return kind, name.casefold()


@dataclass(frozen=True)
class BeforeGroupChange(Declaration):
    """Refuses or follows a change to a group that another record owns, as a sub-event does."""

    run: Callable[[Group, GroupFields], None]


def save(festival: Festival, fields: GroupFields, existing: Group | None = None) -> Group:
    if existing:
        for owner in wiring.declared(BeforeGroupChange):
            owner.run(existing, fields)
    day_lists.refuse_outside(festival, fields.days, had=existing.days if existing else None)
    if fields.link_crowd_type_id:
        crowd_types.referenced(festival, fields.link_crowd_type_id, "link_crowd_type_id")
    return _write(festival, fields, existing)


def _write(festival: Festival, fields: GroupFields, existing: Group | None = None) -> Group:
    kind, name_key = key_of(fields.kind, fields.name)
    records.refuse_duplicate(Group, festival, existing, "name", Group.kind == kind, Group.name_key == name_key)
    if existing and (existing.kind, existing.days) != (kind, fields.days):
        lock(Festival, [festival.id], shared=True)
        lock_to_delete(Group, [existing.id])  # Whoever joins meanwhile is a member by now, or waits for the new days.
        work.mark_stale(festival.id, members.ids_in(existing))
    values = fields.model_dump() | {"name_key": name_key}
    was_a_crowd_type = existing is not None and existing.kind is GroupKind.CROWD_TYPE
    if kind is not GroupKind.CROWD_TYPE:
        values |= _without_a_look(fields, was_a_crowd_type)
    else:
        values["link_crowd_type_id"] = None
    if was_a_crowd_type or kind is GroupKind.CROWD_TYPE:
        _restamp(festival.id)
    group = records.write(Group, festival, existing, values)
    if existing and was_a_crowd_type != (kind is GroupKind.CROWD_TYPE):
        members.follow_new_kind(group, is_a_crowd_type=not was_a_crowd_type)
        given_by_links = update(Group).filter_by(festival_id=festival.id, link_crowd_type_id=group.id)
        db.session.execute(given_by_links.values(link_crowd_type_id=None))
    return group


def _without_a_look(fields: GroupFields, was_a_crowd_type: bool) -> dict[str, None]:
    for name in _OF_A_CROWD_TYPE:
        if getattr(fields, name) and not was_a_crowd_type:
            raise invalid(name, _("Only a crowd type has this."))
    return dict.fromkeys(_OF_A_CROWD_TYPE)


def _restamp(festival_id: int) -> None:
    """Crowd types are cached with the set-up, and phones have them in their bundles."""
    db.session.execute(update(Festival).filter_by(id=festival_id).values(setup_stamp=new_stamp()))


def set_link_crowd_type(festival: Festival, group: Group, crowd_type_id: int | None) -> None:
    if crowd_type_id != group.link_crowd_type_id:
        save(
            festival, GroupFields.model_validate(group).model_copy(update={"link_crowd_type_id": crowd_type_id}), group
        )


def delete(group: Group) -> None:
    """Deletes the group, and has its members' entitlements worked out again."""
    work.mark_stale(group.festival_id, members.ids_in(group))
    if group.kind is GroupKind.CROWD_TYPE:
        _restamp(group.festival_id)
        members.follow_new_kind(group, is_a_crowd_type=False)
    records.delete(group)


def ids_by_key(festival_id: int) -> dict[GroupKey, int]:
    rows = db.session.execute(select(Group.kind, Group.name_key, Group.id).where(Group.festival_id == festival_id))
    return {(kind, name_key): group_id for kind, name_key, group_id in rows}


def find_or_create(festival: Festival, named: Iterable[tuple[GroupKind, str]], known: dict[GroupKey, int]) -> None:
    """Adds the id of each named group to `known`, creating those that do not exist."""
    for kind, name in named:
        key = key_of(kind, name)
        if key not in known:
            group = db.session.scalar(Group.of(festival.id).where(Group.kind == kind, Group.name_key == key[1]))
            known[key] = (group or save(festival, GroupFields(kind=kind, name=name))).id


def sizes(festival_id: int) -> dict[int, int]:
    """Counts each group's members who are not cancelled."""
    counts = select(GroupMember.group_id, func.count()).join(Group).where(Group.festival_id == festival_id)
    counts = counts.where(GroupMember.participant_id.not_in(cancelled_ids(festival_id)))
    return dict(db.session.execute(counts.group_by(GroupMember.group_id)).all())


@dataclass(frozen=True)
class GroupsNeeded(Declaration):
    """Gives the ids of the groups that a feature's set-up refers to, so that a copy of the festival takes them too."""

    run: Callable[[Festival], Iterable[int | None]]


def copy_groups(copier: Copier) -> None:
    """Copies sections, roles, tags and crowd types. Bands, companies and guest lists only where they are needed."""
    lasting = (GroupKind.SECTION, GroupKind.ROLE, GroupKind.TAG, GroupKind.CROWD_TYPE)
    needed = {group_id for each in wiring.declared(GroupsNeeded) for group_id in each.run(copier.original)}
    wanted = (group for group in Group.all_of(copier.original.id) if group.kind in lasting or group.id in needed)
    # A crowd type is copied before the groups whose links give it.
    copier.copy(sorted(wanted, key=lambda group: group.link_crowd_type_id is not None), GroupFields, _save_copy)


def _save_copy(festival: Festival, fields: GroupFields) -> Group:
    return _write(festival, fields.model_copy(update={"days": day_lists.cut_to(festival, fields.days)}))
