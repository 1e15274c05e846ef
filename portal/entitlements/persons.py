"""Gathers what rules read about participants."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import BindParameter, bindparam, select

from portal.core.database import db
from portal.engine.criteria import Person
from portal.engine.words import GroupKind
from portal.participants.models import Group, GroupMember, Participant

_IDS: BindParameter[list[int]] = bindparam("ids", expanding=True)
_TYPES = select(Participant.id, Participant.participant_type, Participant.deleted_at).where(Participant.id.in_(_IDS))
_GROUPS = (
    select(GroupMember.participant_id, Group.id, Group.kind).join(Group).where(GroupMember.participant_id.in_(_IDS))
)


def load_persons(participant_ids: Sequence[int]) -> dict[int, Person]:
    """Leaves out deleted participants."""
    connection, ids = db.session.connection(), {"ids": participant_ids}
    groups: dict[int, dict[int, GroupKind]] = defaultdict(dict)
    for participant_id, group_id, kind in connection.execute(_GROUPS, ids):
        groups[participant_id][group_id] = kind
    return {
        id_: Person(participant_type, frozenset(groups[id_]), frozenset(groups[id_].values()))
        for id_, participant_type, deleted_at in connection.execute(_TYPES, ids)
        if deleted_at is None
    }
