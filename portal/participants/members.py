"""Who is in which group."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import bindparam, delete, select, update

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import batches, db, upsert
from portal.core.db.locks import lock, lock_against_deletion
from portal.core.wiring import Signal
from portal.festivals.models import Festival
from portal.participants.lifecycle import Handover, Merge
from portal.participants.models import Group, GroupMember, Participant

members_leaving: Signal[[Group, Collection[int]]] = Signal("Participants are about to leave a group")

_GROUP_IDS = (
    select(GroupMember.participant_id, GroupMember.group_id)
    .where(GroupMember.participant_id.in_(bindparam("ids", expanding=True)))
    .order_by(GroupMember.participant_id, GroupMember.group_id)
)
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


def add(festival_id: int, pairs: Collection[tuple[int, int]]) -> None:
    """Takes pairs of a participant's and a group's id. Those that exist are left alone."""
    if pairs:
        _lock(festival_id, {group_id for _, group_id in pairs}, {participant_id for participant_id, _ in pairs})
        rows = [{"participant_id": participant_id, "group_id": group_id} for participant_id, group_id in pairs]
        joining = upsert(GroupMember.table()).on_conflict_do_nothing().returning(GroupMember.table())
        joined = db.session.connection().execute(joining, rows).all()
        audit.added(GroupMember, festival_id, (row._asdict() for row in joined))
        _changed(festival_id, {participant_id for participant_id, _ in pairs})


def remove(group: Group, participant_ids: Collection[int]) -> None:
    _lock(group.festival_id, [group.id], participant_ids)
    members_leaving.send(group, participant_ids)
    for batch in batches(participant_ids):
        db.session.execute(
            delete(GroupMember).where(GroupMember.group_id == group.id, GroupMember.participant_id.in_(batch))
        )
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
    _join_groups_of(merge.duplicate, merge.survivor)


def join_the_former_groups(handover: Handover) -> None:
    """Puts the stand-in in the former person's groups."""
    _join_groups_of(handover.former, handover.stand_in)


def _join_groups_of(member: Participant, joiner: Participant) -> None:
    add(joiner.festival_id, [(joiner.id, group.id) for group in groups_of([member.id])[member.id]])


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
