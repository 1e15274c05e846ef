"""Adding, finding, marking and deleting numbered units."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal

from pydantic import Field
from sqlalchemy import Select, func, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import Orders, Page, Paging, paginate
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Line, Name, tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.enums import ItemType
from portal.engine.keyboards import other_readings
from portal.entitlements.models import Item
from portal.festivals import records
from portal.festivals.models import Festival
from portal.gear import lending
from portal.gear.models import Unit, UnitEvent, UnitEventKind, UnitStatus

MOST_AT_ONCE = 2000  # Every gate waits while they are written.

_ORDERS: Orders = {name: getattr(Unit, name) for name in ("id", "number", "created_at", "updated_at")}
# The shorter number first, so that R-9 comes before R-10.
IN_ORDER = (Unit.entitlement_item_id, func.length(Unit.key), Unit.key)
_EVENTS = {UnitStatus.LOST: UnitEventKind.LOST, UnitStatus.DAMAGED: UnitEventKind.DAMAGED, None: UnitEventKind.IN_ORDER}


class MarkFields(Fields):
    status: UnitStatus = Field(
        UnitStatus.AVAILABLE,
        description="`lost` or `damaged`. The others say that it is in order: only a scan lends it.",
    )
    notes: Line = Field(None, description="For its history, with a change of status.")

    @property
    def trouble(self) -> Literal[UnitStatus.LOST, UnitStatus.DAMAGED] | None:
        return self.status if self.status is UnitStatus.LOST or self.status is UnitStatus.DAMAGED else None


class UnitFields(MarkFields):
    number: Name = Field(description="Unique for the item, whatever its letter case.")


class UnitFilter(Fields):
    entitlement_item_id: Id | None = None
    participant_id: Id | None = None
    status: UnitStatus | None = None
    q: Line = Field(None, description="A part of the number.")


class UnitQuery(UnitFilter, Paging):
    pass


def of(festival_id: int) -> Select[Unit]:
    """Selects the units of the items that can be lent."""
    return Unit.of(festival_id).join(Item).where(Item.deleted_at.is_(None), Item.item_type == ItemType.RETURNABLE)


def matching(festival: Festival, wanted: UnitFilter) -> Select[Unit]:
    query = of(festival.id)
    if wanted.entitlement_item_id:
        query = query.where(Unit.entitlement_item_id == wanted.entitlement_item_id)
    if wanted.participant_id:
        query = query.where(Unit.holder_id == wanted.participant_id)
    if wanted.q:
        query = query.where(Unit.key.contains(lending.key_of(wanted.q), autoescape=True))
    if wanted.status in (UnitStatus.AVAILABLE, UnitStatus.OUT):
        has_holder = Unit.holder_id.is_not(None)
        return query.where(Unit.trouble.is_(None), has_holder if wanted.status is UnitStatus.OUT else ~has_holder)
    return query.where(Unit.trouble == wanted.status) if wanted.status else query


def find_page(festival: Festival, query: UnitQuery) -> Page[Unit]:
    units = matching(festival, query)
    return paginate(units if query.sort else units.order_by(*IN_ORDER), query, _ORDERS)


def with_number(festival: Festival, typed: str) -> Sequence[Unit]:
    """Finds the units that a scanned or typed number can mean: one for each item at the most."""
    if not lending.numbered_item_ids(festival):
        return []
    keyed = (of(festival.id).where(Unit.key == lending.key_of(each)) for each in (typed, *other_readings(typed)))
    return next(filter(None, (db.session.scalars(query.order_by(Unit.id)).all() for query in keyed)), [])


def add(festival: Festival, item: Item, fields: UnitFields) -> Unit:
    if added := add_many(festival, item, [fields]):
        return added[0]
    raise conflict("already_exists", _("%(number)s is on the list already.", number=fields.number), "number")


def add_many(festival: Festival, item: Item, new: Sequence[UnitFields]) -> list[Unit]:
    """Adds those units whose numbers the item does not have yet, and returns them."""
    if item.item_type is not ItemType.RETURNABLE:
        raise invalid("entitlement_item_id", _("Only something that is returned has numbered units."))
    if len(new) > MOST_AT_ONCE:
        raise invalid("number", _("Add at most %(limit)s units at a time.", limit=MOST_AT_ONCE))
    _lock(festival.id, item.id)
    known = set(
        db.session.scalars(Unit.of(festival.id).filter_by(entitlement_item_id=item.id).with_only_columns(Unit.key))
    )
    first: Mapping[str, UnitFields] = {lending.key_of(each.number): each for each in reversed(new)}
    wanted = [
        (key, first[key]) for key in dict.fromkeys(lending.key_of(each.number) for each in new) if key not in known
    ]
    own = {"festival_id": festival.id, "entitlement_item_id": item.id}
    rows = [own | {"number": fields.number, "key": key, "trouble": fields.trouble} for key, fields in wanted]
    ids = records.add_many(Unit, rows)
    units = list(db.session.scalars(Unit.of(festival.id).where(Unit.id.in_(ids)).order_by(Unit.id)))
    now = clock.now()
    db.session.add_all(
        _event(unit, fields, now) for unit, (_key, fields) in zip(units, wanted, strict=True) if fields.trouble
    )
    emit(festival.id, Event.UNIT_CHANGED, [unit.id for unit in units])
    return units


def get_locked(festival: Festival, unit_id: int) -> Unit:
    unit = Unit.get(festival.id, unit_id)
    _lock(festival.id, unit.entitlement_item_id)
    db.session.refresh(unit)
    return unit


def renumber(festival: Festival, unit: Unit, number: str) -> None:
    """Corrects a unit's number. Lock it first."""
    key = lending.key_of(number)
    same = (Unit.entitlement_item_id == unit.entitlement_item_id, Unit.key == key)
    records.refuse_duplicate(Unit, festival, unit, "number", *same)
    if number != unit.number:
        records.write(Unit, festival, unit, {"number": tidy_line(number), "key": key})
        emit(festival.id, Event.UNIT_CHANGED, [unit.id])


def mark(festival: Festival, unit: Unit, fields: MarkFields) -> None:
    """Marks a unit as lost, damaged or in order. Whoever has it still owes it. Lock it first."""
    if fields.trouble is not unit.trouble:
        db.session.add(_event(unit, fields, clock.now()))
        records.write(Unit, festival, unit, {"trouble": fields.trouble})
        emit(festival.id, Event.UNIT_CHANGED, [unit.id])


def delete(unit: Unit) -> None:
    """Deletes a unit that nobody has. Its history stays, and its number is free again. Lock it first."""
    if unit.holder_id:
        raise conflict("unit_out", _("%(number)s is out. Take it back first.", number=unit.number))
    records.delete(unit)


def history_of(unit: Unit) -> Sequence[UnitEvent]:
    """Returns a unit's history, newest first, with what was undone."""
    events = select(UnitEvent).filter_by(unit_id=unit.id)
    return db.session.scalars(events.order_by(UnitEvent.at.desc(), UnitEvent.id.desc())).all()


def _event(unit: Unit, fields: MarkFields, now: datetime) -> UnitEvent:
    about = {"festival_id": unit.festival_id, "unit_id": unit.id, "participant_id": unit.holder_id}
    return UnitEvent(kind=_EVENTS[fields.trouble], at=now, notes=fields.notes, **about)


def _lock(festival_id: int, item_id: int) -> None:
    lock(Festival, [festival_id])
    lock(Item, [item_id])
