"""Carries out a batch of an import's steps, in bulk statements."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import update

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.credentials import credentials
from portal.festivals.models import Festival
from portal.imports.people.planning import Step
from portal.participants import groups, members, participants
from portal.participants.models import Group, Participant
from portal.participants.spellings import search_columns


def write_steps(festival: Festival, steps: Sequence[Step], group_ids: dict[groups.GroupKey, int]) -> None:
    lock(Festival, [festival.id], shared=True)
    lock(Participant, [step.known.id for step in steps if step.known])
    new = [step for step in steps if step.known is None and step.columns]
    new_ids = participants.add_many(festival, [step.columns | _searchable(step) for step in new])
    people = [*zip(new_ids, new, strict=True), *((step.known.id, step) for step in steps if step.known)]
    _update_columns(festival, steps)
    _change_groups(festival, people, group_ids)
    _change_credentials(festival, people)


def _searchable(step: Step) -> dict[str, str]:
    columns = (step.known.columns if step.known else {}) | step.columns
    return search_columns(columns)


def _update_columns(festival: Festival, steps: Sequence[Step]) -> None:
    rows = [{"id": step.known.id, **step.columns, **_searchable(step)} for step in steps if step.known and step.columns]
    if rows:
        db.session.execute(update(Participant), rows)
        work.mark_stale(festival.id, (row["id"] for row in rows))


def _change_groups(festival: Festival, people: list[tuple[int, Step]], group_ids: dict[groups.GroupKey, int]) -> None:
    groups.find_or_create(festival, (group for _, step in people for group in step.join), group_ids)
    members.add(festival.id, [(id_, group_ids[groups.key_of(*group)]) for id_, step in people for group in step.join])
    leaving = defaultdict(list)
    for participant_id, step in people:
        for group_id in step.leave:
            leaving[group_id].append(participant_id)
    for group_id, participant_ids in leaving.items():
        if group := Group.find(festival.id, group_id):
            members.remove(group, participant_ids)


def _change_credentials(festival: Festival, people: list[tuple[int, Step]]) -> None:
    new_codes = [
        credentials.NewCode(participant_id, entry.identifier, entry.credential_type)
        for participant_id, step in people
        for entry in step.attach
        if entry.identifier
    ]
    credentials.attach_many(festival, new_codes)
    by_reason = defaultdict(list)
    for _, step in people:
        for credential_id, reason in step.revoke:
            by_reason[reason].append(credential_id)
    for reason, credential_ids in by_reason.items():
        credentials.revoke(credential_ids, reason)
