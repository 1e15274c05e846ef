"""Who has which gear, and what is left in stock."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from pydantic import Field
from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import batches
from portal.core.fields import Line
from portal.core.i18n.translation import _, ngettext, pgettext
from portal.engine.enums import EntitlementStatus, ItemType
from portal.festivals.checks import ToDo
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.reports.filters import USED_UP, ItemFilter, wanted_items
from portal.reports.queries import rows_of
from portal.reports.scopes import Scope
from portal.reports.shapes import MOST_BARS, Cell, Chart, Person, Report, Series, Table
from portal.scanning.loans import LoanQuery, UnitOut, find_loans


class GearFilter(ItemFilter):
    overdue: bool | None = None
    q: Line = Field(None, description="Words of the person's name or the note.")


def gear(festival: Festival, wanted: GearFilter, now: datetime) -> Report:
    items = [
        item
        for item in wanted_items(festival, wanted, (ItemType.RETURNABLE, *USED_UP)).values()
        if not item.deleted_at and (item.item_type is ItemType.RETURNABLE or item.total_inventory is not None)
    ]
    everything = find_loans(festival, LoanQuery(entitlement_item_id=wanted.entitlement_item_id), now)
    overdue = Counter(loan.entitlement_item_id for loan in everything if loan.overdue)
    theirs = _of_its_people(festival, wanted, everything)
    loans = _loans(festival, wanted, now) if wanted.q or wanted.overdue is not None else theirs
    left = {item.id: None if item.total_inventory is None else item.total_inventory - item.taken for item in items}
    stock: list[list[Cell]] = [[i.name, i.total_inventory, i.taken, overdue[i.id], left[i.id]] for i in items]
    charted = items[:MOST_BARS]
    series = [
        Series(pgettext("on loan", "Out"), [item.taken - overdue[item.id] for item in charted]),
        Series(_("Overdue"), [overdue[item.id] for item in charted], "bad"),
        Series(_("In stock"), [max(0, left[item.id] or 0) for item in charted], "rest"),
    ]
    return Report(
        [
            (_("Out now"), len(theirs)),
            (_("Overdue"), sum(loan.overdue for loan in theirs)),
            (_("People with kit"), len({loan.participant_id for loan in theirs})),
        ],
        [Chart(_("Stock"), "bars", [item.name for item in charted], series)],
        [
            _who_has_what(loans, with_contacts=False),
            Table("stock", _("Stock"), [_("Item"), _("In all"), _("Out or given"), _("Overdue"), _("Left")], stock),
        ],
        "" if items else _("There is no returnable item, and none with a stock."),
    )


def outstanding(festival: Festival, wanted: GearFilter, now: datetime) -> list[Table]:
    """Lists the gear that is out, with what it takes to chase each unit."""
    wanted_items(festival, wanted, list(ItemType))
    return [_who_has_what(_loans(festival, wanted, now), with_contacts=True)]


def overdue_gear(festival: Festival) -> Iterator[ToDo]:
    """Counts the pieces of gear that should have come back."""
    late = len(find_loans(festival, LoanQuery(overdue=True), clock.now()))
    message = ngettext("%(num)d piece of kit is overdue", "%(num)d pieces of kit are overdue", late)
    yield ToDo(late, message, {"name": "gear", "overdue": "true", "_anchor": "out"})


def _loans(festival: Festival, wanted: GearFilter, now: datetime) -> list[UnitOut]:
    return _of_its_people(festival, wanted, find_loans(festival, LoanQuery.model_validate(wanted), now))


def _of_its_people(festival: Festival, wanted: GearFilter, loans: list[UnitOut]) -> list[UnitOut]:
    scope = Scope(festival, wanted)
    return [loan for loan in loans if scope.has(loan.participant_id)]


def _who_has_what(loans: Sequence[UnitOut], with_contacts: bool) -> Table:
    about = {_("Affiliation"): Participant.affiliation}
    if with_contacts:
        about |= {_("Phone"): Participant.phone, _("Email"): Participant.email}
    details = {
        person: rest
        for batch in batches({loan.participant_id for loan in loans})
        for person, *rest in rows_of(select(Participant.id, *about.values()).where(Participant.id.in_(batch)))
    }
    is_numbered = any(loan.unit for loan in loans)
    rows = [
        [
            Person(None if loan.participant_deleted else loan.participant_id, loan.participant_name),
            *details[loan.participant_id],
            *(loan.item_name, loan.notes, loan.since, loan.place, loan.due),
            EntitlementStatus.OVERDUE if loan.overdue else EntitlementStatus.COLLECTED,
            *([loan.unit] if is_numbered else []),
        ]
        for loan in loans
    ]
    headings = [
        _("Name"),
        *about,
        _("Item"),
        _("Note"),
        _("Since"),
        pgettext("place", "From"),
        _("Due back"),
        _("Status"),
        *([pgettext("of a unit", "Number")] if is_numbered else []),
    ]
    return Table("out", _("Who has what"), headings, rows, if_empty=_("Nobody has such kit at the moment."))
