"""What a scan reads and writes of numbered units and deposits. The engine decides; this only keeps the books."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import or_, select, update

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.engine.keyboards import other_readings
from portal.entitlements import ledger
from portal.entitlements.ledger import NewTransaction
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.gear import deposits
from portal.gear.models import Unit, UnitEvent, UnitEventKind, UnitStatus
from portal.participants.models import Participant

_U = Unit.table()
_MOVES = (UnitEventKind.LENT, UnitEventKind.RETURNED)
_TROUBLES = {UnitEventKind.LOST: UnitStatus.LOST, UnitEventKind.DAMAGED: UnitStatus.DAMAGED}


class KnownUnit(NamedTuple):
    id: int
    item_id: int
    number: str
    holder_id: int | None
    trouble: UnitStatus | None  # Lost or damaged.


class FoundUnits(NamedTuple):
    named: list[KnownUnit]  # Those with the number that was asked for: one for each item at the most.
    held: list[KnownUnit]  # Those that the person has.


class Handover(NamedTuple):
    """What one scan lent or took back of one returnable item."""

    scan_id: int | None
    participant_id: int
    item_id: int
    change: int  # +1 lent, -1 returned.
    unit_ids: tuple[int | None, ...]  # One for each piece, None where it has no number.
    at: datetime
    day: date
    notes: str | None = None


def key_of(number: str) -> str:
    """Returns a number as it is compared: without its letter case and the white space around it."""
    return tidy_line(number).lower()


@cached_with_setup
def numbered_item_ids(festival: Festival) -> frozenset[int]:
    return frozenset(db.session.scalars(Unit.of(festival.id).with_only_columns(Unit.entitlement_item_id).distinct()))


def find_units(
    festival: Festival, item_ids: Collection[int], participant_id: int | None, number: str | None, locked: bool = True
) -> FoundUnits:
    """Finds the units of these items that a scan can be about. It costs no query if none of them is numbered."""
    numbered = numbered_item_ids(festival).intersection(item_ids)
    if not numbered:
        return FoundUnits([], [])
    if locked:
        lock(Item, item_ids)
    keys = [key_of(each) for each in (number, *other_readings(number))] if number else []
    query = select(_U.c.id, _U.c.entitlement_item_id, _U.c.number, _U.c.holder_id, _U.c.trouble).where(
        _U.c.festival_id == festival.id,
        _U.c.entitlement_item_id.in_(numbered),
        _U.c.deleted_at.is_(None),
        or_(_U.c.key.in_(keys), _U.c.holder_id == (participant_id or 0)),
    )
    units = [KnownUnit(*row) for row in db.session.connection().execute(query.order_by(_U.c.id))]
    matches = ([unit for unit in units if key_of(unit.number) == key] for key in keys)
    held = [unit for unit in units if participant_id and unit.holder_id == participant_id]
    return FoundUnits(next(filter(None, matches), []), held)


def record(festival: Festival, handover: Handover) -> int:
    """Writes a loan or a return into its units' history, with its deposit. Returns the deposit, in cents."""
    unit_ids = [unit_id for unit_id in handover.unit_ids if unit_id]
    if unit_ids:
        lock(Item, [handover.item_id])
        db.session.add_all(
            UnitEvent(
                festival_id=festival.id,
                unit_id=unit_id,
                kind=UnitEventKind.LENT if handover.change > 0 else UnitEventKind.RETURNED,
                participant_id=handover.participant_id,
                scan_id=handover.scan_id,
                at=handover.at,
                notes=handover.notes,
            )
            for unit_id in unit_ids
        )
        retrace(unit_ids)
    book = deposits.take if handover.change > 0 else deposits.pay_back
    occasion = deposits.Occasion(handover.participant_id, handover.item_id, handover.scan_id, handover.at, handover.day)
    return book(festival, occasion, handover.unit_ids)


def take_back_unscanned(festival: Festival, unit: Unit, now: datetime) -> int:
    """Books the return of a unit whose holder has no code left to scan. Returns its deposit, in cents."""
    holder_id, item_id, day = unit.holder_id, unit.entitlement_item_id, festival.calendar.day_of(now)
    lock(Participant, filter(None, [holder_id]))
    lock(Item, [item_id])
    db.session.refresh(unit)
    if holder_id is None or unit.holder_id != holder_id:
        raise conflict("nothing_to_return", _("Nobody has %(number)s.", number=unit.number))
    loans = [each for each in ledger.standing_movements(holder_id, item_id) if each.unit_id == unit.id]
    row = NewTransaction(
        festival_id=festival.id,
        participant_id=holder_id,
        entitlement_item_id=item_id,
        entitlement_id=loans[-1].entitlement_id if loans else None,
        scan_id=None,
        unit_id=unit.id,
        modifier=-1,
        timestamp=now,
        day=day,
        place=None,
        notes=None,
    )
    ledger.book([row])
    return record(festival, Handover(None, holder_id, item_id, -1, (unit.id,), now, day))


def moved_since(scan_id: int) -> str | None:
    """Returns the number of a unit of this scan that has been lent or returned since, which forbids an undo."""
    own = db.session.execute(select(UnitEvent, Unit).join(Unit).where(UnitEvent.scan_id == scan_id)).all()
    lock(Item, {unit.entitlement_item_id for _, unit in own})
    for event, unit in own:
        moves = [each.id for each in _standing_events(unit.id) if each.kind in _MOVES]
        if moves and moves[-1] != event.id:
            return str(unit.number)
    return None


def undo(scan_id: int, now: datetime) -> None:
    """Strikes a scan from the history of its units, and from the deposits."""
    struck = update(UnitEvent).where(UnitEvent.scan_id == scan_id, UnitEvent.undone_at.is_(None)).values(undone_at=now)
    retrace(db.session.scalars(struck.returning(UnitEvent.unit_id)).all())
    deposits.undo(scan_id, now)


def retrace(unit_ids: Iterable[int]) -> None:
    """Gives units the holder and state that their history ends in, in whatever order it was written."""
    for unit_id in unit_ids:
        state = _state_after(_standing_events(unit_id))
        changed = update(_U).where(_U.c.id == unit_id).values(state).returning(_U.c.festival_id)
        emit(db.session.connection().execute(changed).scalar_one(), Event.UNIT_CHANGED, [unit_id])


def _standing_events(unit_id: int) -> list[UnitEvent]:
    standing = select(UnitEvent).where(UnitEvent.unit_id == unit_id, UnitEvent.undone_at.is_(None))
    return list(db.session.scalars(standing.order_by(UnitEvent.at, UnitEvent.id)))


def _state_after(events: Iterable[UnitEvent]) -> Mapping[str, object]:
    holder_id, trouble = None, None
    for event in events:
        if event.kind in _MOVES:
            holder_id = event.participant_id if event.kind is UnitEventKind.LENT else None
            trouble = None if trouble is UnitStatus.LOST else trouble  # What crosses a counter has been found.
        else:
            trouble = _TROUBLES.get(event.kind)
    return {"holder_id": holder_id, "trouble": trouble}
