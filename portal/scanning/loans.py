"""Who has what: the returnable gear that is out."""

from datetime import datetime
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import func, select

from portal.core.db.database import db
from portal.core.db.paging import Paging
from portal.core.fields import Id, Line
from portal.core.i18n.folding import fold
from portal.engine.enums import ItemType
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of_many
from portal.entitlements.models import MOVES_A_UNIT, Transaction
from portal.festivals.models import Festival
from portal.gear.models import Unit
from portal.participants.models import Participant


class LoanQuery(Paging):
    entitlement_item_id: Id | None = None
    overdue: bool | None = None
    q: Line = Field(None, description="Words of the person's name, the unit's number or the note.")


class UnitOut(NamedTuple):
    participant_id: int
    participant_name: str
    participant_deleted: bool
    entitlement_item_id: int
    item_name: str
    since: datetime
    due: datetime
    overdue: bool
    place: str | None
    notes: str | None
    unit: str | None


def find_loans(festival: Festival, query: LoanQuery, now: datetime) -> list[UnitOut]:
    gear = {
        item.id: item.name
        for item in catalogue_of(festival).items.values()
        if item.item_type is ItemType.RETURNABLE and query.entitlement_item_id in (None, item.id)
    }
    if not gear:
        return []
    borrowers = (
        select(Transaction.participant_id)
        .where(Transaction.entitlement_item_id.in_(gear), MOVES_A_UNIT)
        .group_by(Transaction.entitlement_item_id, Transaction.participant_id)
        .having(func.sum(Transaction.modifier) > 0)
    )
    named = select(Participant.id, Participant.name, Participant.deleted_at).where(Participant.id.in_(borrowers))
    people = {row.id: (row.id, row.name, row.deleted_at is not None) for row in db.session.execute(named)}
    numbers = dict(db.session.execute(select(Unit.id, Unit.number).where(Unit.entitlement_item_id.in_(gear))).all())
    units = [
        UnitOut(
            *people[person_id],
            item_id,
            gear[item_id],
            loan.since,
            loan.due,
            loan.due <= now,
            loan.place,
            loan.notes,
            numbers[loan.unit_id] if loan.unit_id else None,
        )
        for person_id, holdings in holdings_of_many(festival, people, gear)
        for item_id, holding in holdings.items()
        for loan in holding.loans
    ]
    return sorted((unit for unit in units if _is_wanted(unit, query)), key=lambda unit: (unit.due, unit.since))


def _is_wanted(unit: UnitOut, query: LoanQuery) -> bool:
    text = fold(f"{unit.participant_name} {unit.unit or ''} {unit.notes or ''}")
    is_recent = query.updated_since is None or unit.since >= query.updated_since
    return (
        is_recent
        and query.overdue in (None, unit.overdue)
        and all(word in text for word in fold(query.q or "").split())
    )
