"""The lists that grow with the people: entitlements, the shift plan, mail and conflicts."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from sqlalchemy import func, select

from portal.core.db.database import batches, db
from portal.core.fields import Id
from portal.core.i18n.translation import _, is_for_the_api
from portal.core.mail.models import Mail
from portal.engine.enums import Reason
from portal.entitlements.holdings import statuses_of
from portal.entitlements.listing import EntitlementQuery
from portal.entitlements.models import Entitlement, Item, Rule, Schedule
from portal.festivals.models import Festival
from portal.messaging.log import MailQuery
from portal.offline.conflicts import ConflictQuery
from portal.offline.models import Conflict
from portal.participants.models import Group, Participant
from portal.reports.exports.lists import as_table
from portal.reports.filters import DayFilter
from portal.reports.queries import rows_of
from portal.reports.shapes import Cell, Table
from portal.scanning.messages import worded
from portal.scanning.models import Checkpoint, Scan
from portal.shifts import at_sub_events, planning
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Location, Shift


class ShiftFilter(DayFilter):
    section_id: Id | None = None
    unfilled: bool = False


def entitlements(festival: Festival, wanted: EntitlementQuery, now: datetime) -> list[Table]:
    held = Entitlement
    columns = {
        _("Name"): Participant.name,
        _("Affiliation"): Participant.affiliation,
        _("Item"): Item.name,
        _("Quantity"): held.quantity,
        _("Per day"): held.per_day,
        _("Validity"): Schedule.name,
        _("Rule"): Rule.name,
        _("Overridden"): held.rule_overridden,
        _("Note"): held.notes,
    }
    query = select(held.id, held.participant_id, held.entitlement_item_id, held.revoked_at, *columns.values())
    query = query.select_from(held).join(Participant).join(Item, Item.id == held.entitlement_item_id)
    query = query.outerjoin(Rule, Rule.id == held.entitlement_rule_id)
    query = query.outerjoin(Schedule, Schedule.id == held.entitlement_schedule_id).order_by(
        held.participant_id, held.id
    )

    def rows(ids: Sequence[int]) -> Iterator[list[Cell]]:
        for batch in batches(ids):
            found = rows_of(query.where(held.id.in_(batch)))
            statuses = statuses_of(festival, found, now)
            yield from ([*row[4:], statuses[row.id]] for row in found if wanted.status in (None, statuses[row.id]))

    equal = {name: value for name, value in wanted.filters().items() if name != "status"}
    matching = held.of(festival.id).filter_by(**equal).with_only_columns(held.id).order_by(held.participant_id, held.id)
    return [Table("entitlements", _("Entitlements"), [*columns, _("Status")], rows(db.session.scalars(matching).all()))]


def shifts(festival: Festival, wanted: ShiftFilter, now: datetime) -> list[Table]:
    """Returns a row for each person on a shift, or one without a name for a shift that has nobody."""
    columns = {
        _("Team"): Group.name,
        _("Shift"): Shift.title,
        _("Start"): Shift.starts_at,
        _("End"): Shift.ends_at,
        _("Location"): Location.name,
        _("Places"): Shift.slots_total,
        _("Name"): Participant.name,
        _("Status"): Assignment.status,
    }
    on_it = (Assignment.shift_id == Shift.id) & Assignment.status.in_(HOLDS_A_PLACE)
    query = Shift.of(festival.id).join(Group).outerjoin(Location, Location.id == Shift.location_id)
    query = query.outerjoin(Assignment, on_it).outerjoin(Participant, Participant.id == Assignment.participant_id)
    if wanted.day:
        query = query.where(planning.is_on(festival, wanted.day))
    if wanted.section_id:
        query = query.where(Shift.section_id == wanted.section_id)
    if sub_event := wanted.sub_event_in(festival):
        query = query.where(at_sub_events.is_at(festival, sub_event))
    if wanted.unfilled:
        query = query.where(Shift.slots_total > select(func.count()).where(on_it).correlate(Shift).scalar_subquery())
    return [as_table("shifts", _("Shifts"), query.order_by(Shift.starts_at, Shift.id, Participant.sort_name), columns)]


def mail(festival: Festival, wanted: MailQuery, now: datetime) -> list[Table]:
    columns = {
        _("When"): Mail.created_at,
        _("To"): Mail.recipient,
        _("Subject"): Mail.subject,
        _("Status"): Mail.status,
        _("Error"): Mail.error,
    }
    equal = {name: value for name, value in wanted.filters().items() if name != "q"}
    query = select(Mail).filter_by(festival_id=festival.id, **equal).order_by(Mail.id)
    addressed = func.lower(Mail.recipient).contains((wanted.q or "").lower(), autoescape=True)
    return [as_table("mail", _("Mail"), query.where(addressed), columns)]


def conflicts(festival: Festival, wanted: ConflictQuery, now: datetime) -> list[Table]:
    columns = {
        _("Scan"): Scan.id,
        _("Time"): Scan.scanned_at,
        _("Checkpoint"): Checkpoint.name,
        _("Name"): Participant.name,
        _("Reason"): Conflict.reason,
        _("Message"): Conflict.message,
        _("Seen"): Conflict.seen_at,
    }
    query = (
        Conflict.of(festival.id)
        .join(Scan, Scan.id == Conflict.scan_id)
        .join(Checkpoint, Checkpoint.id == Scan.checkpoint_id)
    )
    query = query.outerjoin(Participant, Participant.id == Scan.participant_id).order_by(Conflict.id)
    if wanted.seen is not None:
        query = query.where(Conflict.seen_at.is_not(None) if wanted.seen else Conflict.seen_at.is_(None))
    if is_for_the_api():
        return [as_table("conflicts", _("Conflicts"), query, columns)]
    found = db.session.execute(query.add_columns(Scan.scanned_at, Checkpoint.name, Participant.name))
    rows = [[each.scan_id, *about, *_in_words(each), each.seen_at] for each, *about in found]
    return [Table("conflicts", _("Conflicts"), list(columns), rows)]


def _in_words(conflict: Conflict) -> tuple[str, str]:
    """Returns a conflict's reason and message. Only a refusal's reason has words of its own."""
    return Reason(conflict.reason) if conflict.reason in set(Reason) else _("Other"), worded(conflict)
