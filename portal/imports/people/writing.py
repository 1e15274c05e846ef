"""Carries out a batch of an import's steps, in bulk statements."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select, update

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.credentials import credentials
from portal.festivals.models import Festival
from portal.imports.people.known import COMPARED, KnownPerson
from portal.imports.people.planning import Outcome, Step
from portal.participants import blocks, cancelling, former_names, groups, members, participants, replacing
from portal.participants.extra_values import searched_by
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group, Participant
from portal.participants.spellings import search_columns

_Written = list[tuple[int, Step]]  # Each with its participant's id.


def write_steps(festival: Festival, steps: Sequence[Step], group_ids: dict[groups.GroupKey, int]) -> None:
    lock(Festival, [festival.id], shared=True)
    steps = _still_listed(steps)
    _free_ids(festival, steps)
    cancelling.reinstate_many(festival, [step.known.id for step in steps if step.known and step.reinstate])
    new = [step for step in steps if step.outcome is Outcome.CREATED and not step.replaces]
    new_ids = participants.add_many(festival, [step.columns | search_columns(step.columns) for step in new])
    people = [*zip(new_ids, new, strict=True), *((step.known.id, step) for step in steps if step.known)]
    people += [(_replace(festival, step.replaces, step), step) for step in steps if step.replaces]
    _update_columns(festival, [(step.known, step) for step in steps if step.known and step.columns])
    _change_groups(festival, people, group_ids)
    _change_credentials(festival, people)
    reasons = {person.id: reason for step in steps for person, reason in step.cancel}
    cancelling.cancel_many(festival, reasons, by_list=True)


def _still_listed(steps: Sequence[Step]) -> Sequence[Step]:
    """Locks the people concerned, and leaves out those who were deleted since the plan was made."""
    ids = {person.id for step in steps for person in (step.known, step.replaces) if person}
    lock(Participant, ids | {person.id for step in steps for person, _reason in step.cancel})
    if not ids:
        return steps
    deleted = select(Participant.id).where(Participant.id.in_(ids), Participant.deleted_at.is_not(None))
    gone = set(db.session.scalars(deleted))
    return [step for step in steps if not (step.known and step.known.id in gone)]


def _free_ids(festival: Festival, steps: Sequence[Step]) -> None:
    """Takes an id from whoever hands it over with their code or place, unless they have another by now."""
    for step in steps:
        for entry, _code_hash, verdict in step.live:
            if verdict.id_from and entry.external_id == step.columns.get("external_id"):
                former = db.session.get_one(Participant, verdict.id_from, populate_existing=True)
                if former.external_id == entry.external_id and former.deleted_at is None:
                    former.external_id = None
                    columns = {name: getattr(former, name) for name in (*COMPARED, "fields")}
                    former.search_text = searched_by(festival, columns)["search_text"]
    db.session.flush()


def _replace(festival: Festival, former: KnownPerson, step: Step) -> int:
    """Returns the stand-in's id. Someone who is no longer expected has no place to hand over."""
    fields = ParticipantFields.model_construct(**{name: value for name, value in step.columns.items() if value})
    person = db.session.scalar(Participant.expected(festival.id).filter_by(id=former.id))
    stand_in = replacing.replace(festival, person, fields) if person else participants.save(festival, fields)
    return stand_in.id


def _update_columns(festival: Festival, changed: Sequence[tuple[KnownPerson, Step]]) -> None:
    if not changed:
        return
    rows = [
        {"id": person.id, **searched_by(festival, person.columns | step.columns)}
        | {name: value for name, value in step.columns.items() if name != "status"}
        for person, step in changed
    ]
    db.session.execute(update(Participant), rows)
    work.mark_stale(festival.id, (person.id for person, _step in changed))
    renamed = [(person.id, person.name) for person, step in changed if "name" in step.columns]
    former_names.remember(festival.id, renamed, by_list=True)
    for person, step in changed:
        if "status" in step.columns:
            blocks.block(festival, Participant.get(festival.id, person.id), blocks.BlockFields())
    blocks.screen_again(festival, [person.id for person, step in changed if step.columns.keys() & blocks.COMPARED])


def _change_groups(festival: Festival, people: _Written, group_ids: dict[groups.GroupKey, int]) -> None:
    groups.find_or_create(festival, (group for _, step in people for group in step.join), group_ids)
    members.add(festival.id, [(id_, group_ids[groups.key_of(*group)]) for id_, step in people for group in step.join])
    leaving = defaultdict(list)
    for participant_id, step in people:
        for group_id in step.leave:
            leaving[group_id].append(participant_id)
    for group_id, participant_ids in leaving.items():
        if group := Group.find(festival.id, group_id):
            members.remove(group, participant_ids)


def _change_credentials(festival: Festival, people: _Written) -> None:
    by_reason, free, held = defaultdict(list), list[credentials.NewCode](), list[credentials.NewCode]()
    for participant_id, step in people:
        for credential_id, reason in step.revoke:
            by_reason[reason].append(credential_id)
        for entry, _code_hash, verdict in step.attach:
            code = credentials.NewCode(participant_id, entry.identifier or "", entry.credential_type)
            (held if verdict.code_from or step.absence else free).append(code)
    for reason, credential_ids in by_reason.items():
        credentials.revoke(credential_ids, reason)
    credentials.attach_unused(festival, free)
    if held:
        credentials.transfer_many(festival, held)
