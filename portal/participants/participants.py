"""Adding, changing and deleting participants."""

import secrets
import uuid
from collections.abc import Sequence
from typing import Any

from sqlalchemy import insert

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.wiring import Signal
from portal.festivals import day_lists, records
from portal.festivals.models import Festival
from portal.participants import blocks, crowd_types, extra_values, former_names, members
from portal.participants.fields import ParticipantFields, joined_name, parts_after_correction
from portal.participants.lifecycle import refuse_if_erased
from portal.participants.models import Group, Participant, ParticipantStatus

participants_added: Signal[[Festival, Sequence[int]]] = Signal("Participants have been added")


def save(
    festival: Festival, fields: ParticipantFields, existing: Participant | None = None, screen: bool = True
) -> Participant:
    """Adds or changes a person. Unless `screen` is off, one who matches a block is blocked or flagged."""
    group_ids = Group.checked_ids(festival.id, fields.group_ids, "group_ids")
    _refuse_taken_id(festival, fields.external_id, existing)
    day_lists.refuse_outside(festival, fields.days, had=existing.days if existing else None)
    stored = extra_values.to_store(festival, fields.fields, existing.fields if existing else {})
    fields = fields.model_copy(update={"fields": stored})
    changes_crowd_type = fields.crowd_type_id != (existing.crowd_type_id if existing else None)
    if changes_crowd_type and fields.crowd_type_id:
        base_type = crowd_types.referenced(festival, fields.crowd_type_id).base_type
        fields = fields.model_copy(update={"participant_type": base_type or fields.participant_type})
    if existing is None:
        [participant_id] = add_many(festival, [fields.columns()], screen)
        participant = Participant.get(festival.id, participant_id)
    else:
        participant = _change(festival, fields, existing, screen)
    members.set_groups(participant, group_ids)
    if changes_crowd_type:
        crowd_types.assign(festival, [participant.id], fields.crowd_type_id)
    return participant


def _change(festival: Festival, fields: ParticipantFields, person: Participant, screen: bool) -> Participant:
    lock(Participant, [person.id])
    refuse_if_erased(person)
    columns = _with_one_name(fields, person).columns()
    columns |= extra_values.searched_by(festival, columns)
    status, former_status = columns.pop("status"), person.status
    is_known_otherwise = any(columns[name] != getattr(person, name) for name in blocks.COMPARED)
    if columns["name"] != person.name:
        former_names.remember(festival.id, [(person.id, person.name)])
    records.write(Participant, festival, person, columns)
    if status is not former_status:
        set_status(festival, person, status)
    elif screen and is_known_otherwise:
        blocks.screen_again(festival, [person.id])
    work.mark_stale(festival.id, [person.id])
    return person


def add_many(festival: Festival, people: Sequence[dict[str, Any]], screen: bool = True) -> list[int]:
    """Takes each one's `ParticipantFields.columns()`, and returns their ids in the same order.

    Unless `screen` is off, one who matches a block by name and contact is added blocked, and by either is flagged.
    """
    if not people:
        return []
    people = extra_values.with_fields_tidied(festival, people)
    if screen:
        people = blocks.screened(festival, people)
    now = clock.now()
    common = {"festival_id": festival.id, "created_at": now, "updated_at": now}
    start = secrets.token_hex(2)  # With the same start, their uuids go onto a few pages of the index, not one each.
    rows = [columns | common | {"uuid": start + str(uuid.uuid4())[len(start) :]} for columns in people]
    table = Participant.table()
    inserted = db.session.connection().execute(insert(table).returning(table.c.uuid, table.c.id), rows)
    id_of = {row.uuid: row.id for row in inserted}
    ids: list[int] = [id_of[row["uuid"]] for row in rows]
    audit.added(Participant, festival.id, (row | {"id": id_of[row["uuid"]]} for row in rows))
    emit(festival.id, Event.PARTICIPANT_CREATED, ids)
    blocked = [id_ for id_, row in zip(ids, rows, strict=True) if row.get("status") == ParticipantStatus.BLOCKED]
    emit(festival.id, Event.PARTICIPANT_BLOCKED, blocked)
    participants_added.send(festival, ids)
    work.mark_stale(festival.id, ids)
    return ids


def fields_of(participant: Participant) -> ParticipantFields:
    group_ids = [group.id for group in members.groups_of([participant.id])[participant.id]]
    return ParticipantFields.model_validate(participant).model_copy(update={"group_ids": group_ids})


def set_status(festival: Festival, participant: Participant, status: ParticipantStatus) -> None:
    if status is ParticipantStatus.BLOCKED:
        blocks.block(festival, participant, blocks.BlockFields())
    else:
        blocks.lift(festival, participant)


def delete(participant: Participant) -> None:
    """Takes the participant off the list, and emits `participant.deleted`.

    They first leave their groups, which takes back what those groups' allocations gave them. Their row is only hidden.
    Its details stay until they are erased, as do their scans, transactions, attendance, mail and audit entries. Gear
    that they have not returned is still listed as out, and a block stays in force.

    A participant is also deleted when a tour manager removes a newcomer from a roster, when they are merged into
    someone else, and when the acceptance that added them is taken back.
    """
    lock(Participant, [participant.id])
    members.set_groups(participant, [])
    records.delete(participant)
    emit(participant.festival_id, Event.PARTICIPANT_DELETED, [participant.id])


def _with_one_name(fields: ParticipantFields, before: Participant) -> ParticipantFields:
    """Keeps the whole name and its parts in step, whichever was changed."""
    parts_changed = (fields.first_name, fields.last_name) != (before.first_name, before.last_name)
    if fields.name == before.name and parts_changed and (fields.first_name or fields.last_name):
        return fields.model_copy(update={"name": joined_name(fields.first_name, fields.last_name)})
    if fields.name not in (None, before.name) and not parts_changed:
        first_name, last_name = parts_after_correction(
            fields.name or "", before.name, before.first_name, before.last_name
        )
        return fields.model_copy(update={"first_name": first_name, "last_name": last_name})
    return fields


def _refuse_taken_id(festival: Festival, external_id: str | None, existing: Participant | None) -> None:
    holder = external_id and db.session.scalar(
        Participant.of(festival.id).where(Participant.external_id == external_id)
    )
    if holder and holder is not existing:
        raise conflict("external_id_taken", _("%(name)s already has this id.", name=holder.name), "external_id")
