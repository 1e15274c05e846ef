"""Who is in which group."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import ColumnElement, bindparam, delete, select, update

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import batches, db, upsert
from portal.core.db.locks import lock, lock_against_deletion
from portal.core.wiring import Signal
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.lifecycle import Handover, Merge
from portal.participants.models import Group, GroupMember, Participant

members_leaving: Signal[[Group, Collection[int]]] = Signal("Participants are about to leave a group")

_GROUP_IDS = (
    select(GroupMember.participant_id, GroupMember.group_id)
    .where(GroupMember.participant_id.in_(bindparam("ids", expanding=True)))
    .order_by(GroupMember.participant_id, GroupMember.group_id)
)
_IS_A_CROWD_TYPE = Group.kind == GroupKind.CROWD_TYPE
_LEAVING_AT_A_TIME = 2000


def groups_of(participant_ids: Iterable[int]) -> dict[int, list[Group]]:
    groups: dict[int, list[Group]] = defaultdict(list)
    query = select(GroupMember.participant_id, Group).join(Group).order_by(Group.name_key)
    for batch in batches(participant_ids):
        for participant_id, group in db.session.execute(query.where(GroupMember.participant_id.in_(batch))):
            groups[participant_id].append(group)
    return groups


def group_ids_of(participant_ids: Iterable[int]) -> dict[int, list[int]]:
    """Returns the ids of each one's groups, in order."""
    group_ids: dict[int, list[int]] = defaultdict(list)
    for batch in batches(participant_ids):
        for participant_id, group_id in db.session.connection().execute(_GROUP_IDS, {"ids": batch}):
            group_ids[participant_id].append(group_id)
    return group_ids


def ids_in(group: Group) -> Sequence[int]:
    return db.session.scalars(select(GroupMember.participant_id).where(GroupMember.group_id == group.id)).all()


def add(festival_id: int, pairs: Collection[tuple[int, int]], retypes: bool = True) -> None:
    """Takes pairs of a participant's and a group's id. Those that exist are left alone.

    Whoever joins a crowd type is shown as that, and gets its base type. With `retypes` off they keep their type, and
    any crowd type that they are shown as.
    """
    if pairs:
        _lock(festival_id, {group_id for _, group_id in pairs}, {participant_id for participant_id, _ in pairs})
        rows = [{"participant_id": participant_id, "group_id": group_id} for participant_id, group_id in pairs]
        joining = upsert(GroupMember.table()).on_conflict_do_nothing().returning(GroupMember.table())
        joined = db.session.connection().execute(joining, rows).all()
        audit.added(GroupMember, festival_id, (row._asdict() for row in joined))
        crowd_types = select(Group).where(Group.id.in_({row.group_id for row in joined}), _IS_A_CROWD_TYPE)
        for group in db.session.scalars(crowd_types.order_by(Group.name_key.desc())).all() if joined else ():
            ids = [row.participant_id for row in joined if row.group_id == group.id]
            if retypes:
                show_as(group, ids)
            else:
                _choose_shown(ids, Participant.crowd_type_id.is_(None))
        _changed(festival_id, {participant_id for participant_id, _ in pairs})


def show_as(crowd_type: Group, member_ids: Collection[int]) -> None:
    """Shows members of a crowd type as that, and gives them its base type. Lock them first."""
    for batch in batches(member_ids):
        theirs = update(Participant).where(Participant.id.in_(batch))
        others = theirs.where(Participant.crowd_type_id.is_distinct_from(crowd_type.id))
        db.session.connection().execute(others.values(crowd_type_id=crowd_type.id))
        if base_type := crowd_type.base_type:
            retyped = theirs.where(Participant.participant_type != base_type)
            db.session.execute(retyped.values(participant_type=base_type))
    _forget_shown(member_ids)
    work.mark_stale(crowd_type.festival_id, member_ids)


def follow_new_kind(group: Group, is_a_crowd_type: bool) -> None:
    """Puts right what a group's members are shown as, once it has become a crowd type or before it stops being one."""
    lock(Participant, ids := ids_in(group))
    if is_a_crowd_type:
        _choose_shown(ids, Participant.crowd_type_id.is_(None))
    else:
        _choose_shown(ids, Participant.crowd_type_id == group.id, but=group.id)


def remove(group: Group, participant_ids: Collection[int]) -> None:
    _lock(group.festival_id, [group.id], participant_ids)
    members_leaving.send(group, participant_ids)
    for batch in batches(participant_ids):
        db.session.execute(
            delete(GroupMember).where(GroupMember.group_id == group.id, GroupMember.participant_id.in_(batch))
        )
    if group.kind is GroupKind.CROWD_TYPE:
        _choose_shown(participant_ids, Participant.crowd_type_id == group.id)
    _changed(group.festival_id, participant_ids)


def remove_in_turns(group: Group, participant_ids: Collection[int]) -> None:
    """Takes many out, and commits on the way. Call it only where that is all that the request does."""
    festival_id, group_id = group.festival_id, group.id
    for some in work.in_turns(participant_ids, _LEAVING_AT_A_TIME):
        remove(Group.get(festival_id, group_id), some)
    work.mark_stale(festival_id, participant_ids)  # So that the job which the caller is told of covers every turn.


def change(group: Group, joining: Collection[int], leaving: Collection[int]) -> None:
    """Lets some join and others leave. An exchange is one step, so that nobody is seen between the two."""
    if not joining:
        remove_in_turns(group, leaving)
        return
    _lock(group.festival_id, [group.id], {*joining, *leaving})
    remove(group, leaving)
    add(group.festival_id, [(participant_id, group.id) for participant_id in joining])


def log_the_leaving(group: Group) -> None:
    """Writes to the audit log that the group's members have left it.

    The database removes their rows by itself, which the log would not see.
    """
    audit.deleted(GroupMember, db.session.execute(select(GroupMember.table()).filter_by(group_id=group.id)).all())


def set_groups(participant: Participant, group_ids: Collection[int]) -> None:
    current = groups_of([participant.id])[participant.id]
    for group in current:
        if group.id not in group_ids:
            remove(group, [participant.id])
    new_ids = set(group_ids) - {group.id for group in current}
    add(participant.festival_id, [(participant.id, group_id) for group_id in new_ids])


def join_the_duplicates_groups(merge: Merge) -> None:
    """Puts the survivor in the duplicate's groups too."""
    theirs = groups_of([merge.duplicate.id])[merge.duplicate.id]
    add(merge.festival.id, [(merge.survivor.id, group.id) for group in theirs], retypes=False)


def join_the_former_groups(handover: Handover) -> None:
    """Puts the stand-in in the former person's groups, but for the crowd types if they were given one of their own."""
    former, stand_in = handover.former, handover.stand_in
    theirs = groups_of([former.id])[former.id]
    if stand_in.crowd_type_id:
        theirs = [group for group in theirs if group.kind is not GroupKind.CROWD_TYPE]
    elif former.crowd_type_id:  # Joined first, so that it is the one that they are shown as.
        add(stand_in.festival_id, [(stand_in.id, former.crowd_type_id)], retypes=False)
    add(stand_in.festival_id, [(stand_in.id, group.id) for group in theirs], retypes=False)


def _choose_shown(participant_ids: Collection[int], which: ColumnElement[bool], but: int = 0) -> None:
    """Shows these people as the first of their crowd types by name, or as none."""
    theirs = select(Group.id).join(GroupMember).where(GroupMember.participant_id == Participant.id, _IS_A_CROWD_TYPE)
    first = theirs.where(Group.id != but).order_by(Group.name_key).limit(1).scalar_subquery()
    for batch in batches(participant_ids):
        choosing = update(Participant).where(Participant.id.in_(batch), which).values(crowd_type_id=first)
        db.session.connection().execute(choosing)
    _forget_shown(participant_ids)


def _forget_shown(participant_ids: Collection[int]) -> None:
    """It is written past the session, since the audit log has the membership already."""
    session = db.session()
    for participant_id in participant_ids:
        if person := session.identity_map.get(session.identity_key(Participant, participant_id)):
            session.expire(person, ["crowd_type_id"])


def _lock(festival_id: int, group_ids: Collection[int], participant_ids: Collection[int]) -> None:
    """All first, and in the usual order. An UPDATE locks its rows in whichever order it finds them."""
    lock(Festival, [festival_id], shared=True)
    lock_against_deletion(Group, group_ids)
    lock(Participant, participant_ids)


def _changed(festival_id: int, participant_ids: Collection[int]) -> None:
    for batch in batches(sorted(participant_ids)):
        db.session.connection().execute(
            update(Participant).where(Participant.id.in_(batch)).values(updated_at=clock.now())
        )
    work.mark_stale(festival_id, participant_ids)
