"""Giving, changing and revoking entitlements by hand."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, insert, update

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Day, Fields, Id, Instant, Note, Quantity
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.enums import ItemType
from portal.entitlements.models import Entitlement, Item, Schedule
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Participant


class TermsFields(Fields):
    quantity: Quantity | None = Field(1, description="Null is unlimited.")
    per_day: bool | None = Field(None, description="The item's, unless given.")
    entitlement_schedule_id: Id | None = None
    valid_from: Instant | Day | None = Field(None, description="An instant, or a festival day for its start.")
    valid_to: Instant | Day | None = Field(None, description="An instant, or a festival day for its end.")
    notes: Note = None


class GiftFields(TermsFields):
    entitlement_item_id: Id


def give(festival: Festival, participant_id: int, fields: GiftFields) -> Entitlement:
    Participant.checked_ids(festival.id, [participant_id], "participant_id")
    gift = records.write(Entitlement, festival, None, _gift(festival, fields) | {"participant_id": participant_id})
    emit(festival.id, Event.ENTITLEMENT_ASSIGNED, [gift.id])
    return gift


def give_many(festival: Festival, participant_ids: Iterable[int], fields: GiftFields) -> int:
    gift = _gift(festival, fields) | {"festival_id": festival.id}
    ids = Participant.checked_ids(festival.id, participant_ids, "participant_ids")
    if ids:
        rows = [gift | {"participant_id": participant_id} for participant_id in ids]
        table = Entitlement.table()
        given = db.session.connection().execute(insert(table).returning(table.c.id, table.c.participant_id), rows).all()
        audit.added(Entitlement, festival.id, (gift | {"id": id_, "participant_id": whose} for id_, whose in given))
        emit(festival.id, Event.ENTITLEMENT_ASSIGNED, [row.id for row in given])
    return len(ids)


def change(festival: Festival, fields: TermsFields, entitlement: Entitlement) -> Entitlement:
    _lock(entitlement)
    if entitlement.revoked_at:
        raise conflict("entitlement_revoked", _("This has been revoked. Give the item again instead."))
    values = _terms(festival, Item.get(festival.id, entitlement.entitlement_item_id), fields)
    if (values["quantity"], values["per_day"]) != (entitlement.quantity, entitlement.per_day):
        values["quantity_by_day"] = None
    pin = {"rule_overridden": entitlement.entitlement_rule_id is not None}
    return records.write(Entitlement, festival, entitlement, values | pin)


def revoke(entitlement: Entitlement) -> None:
    _lock(entitlement)
    if entitlement.revoked_at is None:
        entitlement.revoked_at = clock.now()
        emit(entitlement.festival_id, Event.ENTITLEMENT_REVOKED, [entitlement.id])
    entitlement.rule_overridden = entitlement.entitlement_rule_id is not None


def hand_back(entitlement: Entitlement) -> None:
    """Lets the rules decide about this item for this participant again."""
    _lock(entitlement)
    pinned = update(Entitlement).where(
        Entitlement.participant_id == entitlement.participant_id,
        Entitlement.entitlement_item_id == entitlement.entitlement_item_id,
        Entitlement.rule_overridden,
    )
    db.session.execute(pinned.values(rule_overridden=False, valid_from=None, valid_to=None))
    work.mark_stale(entitlement.festival_id, [entitlement.participant_id])


def revoke_all_of(participant: Participant) -> None:
    """Revokes all of the participant's entitlements, and emits `entitlement.revoked` for each."""
    revoke_where(participant.festival_id, Entitlement.participant_id == participant.id)


def revoke_where(festival_id: int, which: ColumnElement[bool]) -> None:
    revoked = update(Entitlement).where(which, Entitlement.revoked_at.is_(None)).values(revoked_at=clock.now())
    emit(festival_id, Event.ENTITLEMENT_REVOKED, db.session.scalars(revoked.returning(Entitlement.id)).all())


def _lock(entitlement: Entitlement) -> None:
    lock(Participant, [entitlement.participant_id])
    db.session.refresh(entitlement)


def _gift(festival: Festival, fields: GiftFields) -> dict[str, Any]:
    item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    return _terms(festival, item, fields) | {"entitlement_item_id": item.id}


def _terms(festival: Festival, item: Item, fields: TermsFields) -> dict[str, Any]:
    if fields.entitlement_schedule_id:
        Schedule.referenced(festival.id, fields.entitlement_schedule_id, "entitlement_schedule_id")
    start, end = _edge(festival, fields.valid_from, 0), _edge(festival, fields.valid_to, 1)
    if start and end and end <= start:
        raise invalid("valid_to", _("The end is before the start."))
    return {
        "quantity": None if item.item_type is ItemType.ACCESS else fields.quantity,
        "per_day": item.per_day if fields.per_day is None else fields.per_day,
        "entitlement_schedule_id": fields.entitlement_schedule_id,
        "valid_from": start,
        "valid_to": end,
        "notes": fields.notes,
    }


def _edge(festival: Festival, when: datetime | date | None, side: int) -> datetime | None:
    return when if when is None or isinstance(when, datetime) else festival.calendar.span_of(when)[side]
