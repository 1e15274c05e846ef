"""The exports of numbered units and of deposits."""

from datetime import datetime

from portal.core.db.database import db
from portal.core.i18n.translation import _, pgettext
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import deposits, units
from portal.gear.models import Deposit, Unit, UnitEvent
from portal.participants.models import Participant
from portal.reports.exports.lists import as_table
from portal.reports.shapes import Cell, Table


def unit_list(festival: Festival, wanted: units.UnitFilter, now: datetime) -> list[Table]:
    own = units.matching(festival, wanted).order_by(*units.IN_ORDER)
    held = own.outerjoin(Participant, Participant.id == Unit.holder_id).add_columns(Item.name, Participant.name)
    rows: list[list[Cell]] = [[unit.number, item, unit.status, name] for unit, item, name in db.session.execute(held)]
    events = own.join(UnitEvent).outerjoin(Participant, Participant.id == UnitEvent.participant_id)
    history = {
        pgettext("of a unit", "Number"): Unit.number,
        _("Item"): Item.name,
        _("When"): UnitEvent.at,
        _("What"): UnitEvent.kind,
        _("Name"): Participant.name,
        _("Note"): UnitEvent.notes,
    }
    standing = events.where(UnitEvent.undone_at.is_(None)).order_by(UnitEvent.at, UnitEvent.id)
    return [
        Table("units", _("Numbered units"), [pgettext("of a unit", "Number"), _("Item"), _("Status"), _("Name")], rows),
        as_table("history", _("History"), standing, history),
    ]


def deposit_list(festival: Festival, wanted: deposits.DepositFilter, now: datetime) -> list[Table]:
    query = deposits.matching(festival, wanted).join(Participant, Participant.id == Deposit.participant_id)
    query = query.join(Item, Item.id == Deposit.entitlement_item_id).outerjoin(Unit, Unit.id == Deposit.unit_id)
    found = db.session.execute(query.add_columns(Participant.name, Item.name, Unit.number).order_by(Deposit.id))
    rows: list[list[Cell]] = [[each.at, each.day, *about, each.kind, each.amount] for each, *about in found]
    headings = [_("When"), _("Day"), _("Name"), _("Item"), pgettext("of a unit", "Number"), _("What"), _("Amount")]
    sums = [_("Day"), _("Paid in"), _("Paid back"), _("Forfeited"), _("Cash box"), _("Still held")]
    totals = [each for each in deposits.totals_by_day(festival) if wanted.day in (None, each.day)]
    return [Table("deposits", _("Deposits"), headings, rows), Table("days", _("By day"), sums, totals)]
