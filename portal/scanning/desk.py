"""What is due to someone at the accreditation desk, handing it over and taking it back."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.credentials import lookup
from portal.engine.enums import Action, CheckpointType, ItemType, Result
from portal.engine.scans.facts import CheckpointRules, Facts
from portal.engine.scans.items import show
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.gear import lending
from portal.gear.models import Unit, as_money
from portal.participants import merged
from portal.participants.models import Participant
from portal.scanning import loans, scan_sessions
from portal.scanning.answers import ScanAnswer, ScannedItem
from portal.scanning.models import NOT_UNDONE, Checkpoint, Scan
from portal.scanning.recording import scanned_item
from portal.scanning.requests import ScanFields
from portal.zones.zones import tree_of

_LONGEST_NUMBER = 20


def held_by(festival: Festival, person: Participant, now: datetime) -> list[ScannedItem]:
    """Returns what someone holds as a scanner would show it, but with no scan in the log."""
    catalogue, holdings = catalogue_of(festival), holdings_of(festival, person.id)
    calendar, rules = catalogue.calendar, CheckpointRules(CheckpointType.SCANNER, (), tree_of(festival))
    facts = Facts(rules, now, calendar.span_of(calendar.day_of(now)), stock=ledger.stock_left(holdings))
    return [
        scanned_item(show(catalogue.items[item_id], holding, facts), calendar, now)
        for item_id, holding in holdings.items()
        if holding.balances or holding.loans
    ]


def due_among(held: Sequence[ScannedItem]) -> list[ScannedItem]:
    """Returns what the desk is to hand over: the one-time items that have not been collected."""
    return [item for item in held if item.item_type is ItemType.ONE_TIME and item.result is Result.AVAILABLE]


def hand_over(festival: Festival, person: Participant, fields: ScanFields, user_id: int, now: datetime) -> ScanAnswer:
    """Hands something over at the desk. It is a scan like any other: decided alike, logged, and open to undo."""
    checkpoint = open_checkpoint(festival)
    return scan_sessions.of_user(reload(festival.id), checkpoint.id, user_id).scan(fields, now, person)


def lend_or_take_back(
    festival: Festival, person: Participant, fields: ScanFields, user_id: int, now: datetime
) -> ScanAnswer:
    """Hands over one item as the desk's page asks. With `auto`, a number that they have is a return.

    Where an item has no numbered units, a short note with a digit in it stands for a number.
    """
    item = catalogue_of(festival).items.get(fields.items[0]) if fields.items and len(fields.items) == 1 else None
    if item is None or item.item_type is not ItemType.RETURNABLE:
        return hand_over(festival, person, fields, user_id, now)
    open_checkpoint(festival)
    lock(Participant, [person.id])
    if item.id in lending.numbered_item_ids(festival):
        found = lending.find_units(festival, [item.id], person.id, fields.unit, locked=False)
        fields = _with_action(fields, is_theirs=any(unit.holder_id == person.id for unit in found.named))
        if fields.action is Action.DISPENSE and not fields.unit:
            raise conflict("unit_required", _("Scan or type the number of the %(item)s.", item=item.name))
    else:
        fields = _by_note(festival, person, item.id, fields, now)
    return hand_over(festival, person, fields, user_id, now)


def take_back_unit(festival: Festival, unit: Unit, user_id: int, now: datetime) -> ScanAnswer | Decimal:
    """Takes a unit back from whoever has it.

    Someone with no code left, as after an erasure, gets no scan. Then it returns the deposit to pay back.
    """
    if unit.holder_id is None:
        raise conflict("nothing_to_return", _("Nobody has %(number)s.", number=unit.number))
    person = db.session.get_one(Participant, unit.holder_id)
    if lookup.code_standing_for(person.id):
        fields = ScanFields(identifier="", action=Action.RETURN, items=[unit.entitlement_item_id], unit=unit.number)
        return hand_over(festival, person, fields, user_id, now)
    return as_money(lending.take_back_unscanned(festival, unit, now))


def undoable_scans(festival: Festival, person: Participant, user_id: int, now: datetime) -> Sequence[Scan]:
    """Returns what this user has lately handed to someone or taken back at the desk, newest first."""
    since = now - timedelta(seconds=festival.settings.undo_window_seconds)
    recent = select(Scan).join(Checkpoint).where(Checkpoint.is_desk, Scan.user_id == user_id, Scan.scanned_at > since)
    done = (Scan.result == Result.GRANTED, Scan.scan_type != Action.VERIFY, NOT_UNDONE)
    theirs = recent.where(Scan.participant_id.in_(merged.ids_with(person.id)), *done)
    return db.session.scalars(theirs.order_by(Scan.id.desc())).all()


def open_checkpoint(festival: Festival) -> Checkpoint:
    """Returns the desk's checkpoint, which is added when first needed. Call it before locking people."""
    if found := _find_checkpoint(festival):
        return found
    lock(Festival, [festival.id])
    values = {"name": _("Accreditation desk"), "checkpoint_type": CheckpointType.DISPENSER, "is_desk": True}
    return _find_checkpoint(festival) or records.write(
        Checkpoint, festival, None, values | {"config": {"auto_dispense": False}, "items": []}
    )


def _find_checkpoint(festival: Festival) -> Checkpoint | None:
    return db.session.scalar(
        Checkpoint.of(festival.id).filter_by(is_desk=True, checkpoint_type=CheckpointType.DISPENSER).limit(1)
    )


def _with_action(fields: ScanFields, is_theirs: bool) -> ScanFields:
    meant = Action.RETURN if is_theirs else Action.DISPENSE
    return fields.model_copy(update={"action": meant}) if fields.action is Action.AUTO else fields


def _is_a_number(note: str | None) -> bool:
    return note is not None and len(note) <= _LONGEST_NUMBER and any(map(str.isdigit, note))


def _by_note(festival: Festival, person: Participant, item_id: int, fields: ScanFields, now: datetime) -> ScanFields:
    if not (fields.notes and _is_a_number(fields.notes)):
        return _with_action(fields, is_theirs=False)
    out = loans.find_loans(festival, loans.LoanQuery(entitlement_item_id=item_id), now)
    same = [loan for loan in out if lending.key_of(loan.notes or "") == lending.key_of(fields.notes)]
    own = next((loan for loan in same if loan.participant_id == person.id), None)
    fields = _with_action(fields, is_theirs=own is not None)
    if fields.action is Action.RETURN and own:
        return fields.model_copy(update={"notes": own.notes})  # The ledger closes the loan with the very same note.
    if same:
        raise conflict(
            "unit_out", _("%(number)s is out to %(name)s.", number=fields.notes, name=same[0].participant_name)
        )
    theirs = [loan.notes or "" for loan in out if loan.participant_id == person.id]
    if fields.action is Action.RETURN and theirs and all(map(_is_a_number, theirs)):
        message = _("They have %(numbers)s, and not %(number)s.", numbers=", ".join(theirs), number=fields.notes)
        raise conflict("unit_not_theirs", message)
    return fields
