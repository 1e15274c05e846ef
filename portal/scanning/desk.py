"""What is due to someone at the accreditation desk, and handing it over."""

from datetime import datetime

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.engine.enums import CheckpointType
from portal.engine.scans.facts import CheckpointRules, Facts
from portal.engine.scans.items import show
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant
from portal.scanning import scan_sessions
from portal.scanning.answers import ScanAnswer, ScannedItem
from portal.scanning.models import Checkpoint
from portal.scanning.recording import scanned_item
from portal.scanning.requests import ScanFields
from portal.zones.zones import tree_of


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


def hand_over(festival: Festival, person: Participant, fields: ScanFields, user_id: int, now: datetime) -> ScanAnswer:
    """Hands something over at the desk. It is a scan like any other: decided alike, logged, and open to undo."""
    checkpoint = _find_checkpoint(festival) or _open_checkpoint(festival)
    return scan_sessions.of_user(reload(festival.id), checkpoint.id, user_id).scan(fields, now, person)


def _find_checkpoint(festival: Festival) -> Checkpoint | None:
    return db.session.scalar(
        Checkpoint.of(festival.id).filter_by(is_desk=True, checkpoint_type=CheckpointType.DISPENSER).limit(1)
    )


def _open_checkpoint(festival: Festival) -> Checkpoint:
    lock(Festival, [festival.id])
    values = {"name": _("Accreditation desk"), "checkpoint_type": CheckpointType.DISPENSER, "is_desk": True}
    return _find_checkpoint(festival) or records.write(
        Checkpoint, festival, None, values | {"config": {"auto_dispense": False}, "items": []}
    )
