"""Which shifts a sub-event has, and so who works there."""

from sqlalchemy import ColumnElement, Select, func, select

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.programme import sub_events
from portal.programme.models import SubEvent, sub_event_sections
from portal.shifts.models import WORKED, Assignment, Shift, TimeSlot

_OWNER = func.coalesce(
    Shift.sub_event_id,
    select(TimeSlot.sub_event_id).where(TimeSlot.id == Shift.time_slot_id).correlate(Shift).scalar_subquery(),
    select(sub_event_sections.c.sub_event_id)
    .where(sub_event_sections.c.section_id == Shift.section_id)
    .correlate(Shift)
    .scalar_subquery(),
)


def is_at(festival: Festival, sub_event: SubEvent) -> ColumnElement[bool]:
    """Makes the condition that a `Shift` is the sub-event's own, or the whole festival's and on one of its days.

    A shift that names no sub-event belongs to that of its time slot, or else to that of its section.
    """
    is_shared = _OWNER.is_(None) & sub_events.during(festival, sub_event, Shift.starts_at)
    return (Shift.festival_id == festival.id) & (_OWNER.in_([sub_event.id]) | is_shared)


def owner_of(shift: Shift) -> SubEvent | None:
    """Returns the sub-event that a shift belongs to, if not to the whole festival."""
    return db.session.scalar(select(SubEvent).where(SubEvent.id.in_(select(_OWNER).where(Shift.id == shift.id))))


def people_working(festival: Festival, sub_event: SubEvent) -> Select[int]:
    """Selects those who are on one of its shifts."""
    shifts = select(Shift.id).where(is_at(festival, sub_event)).correlate(None)
    return select(Assignment.participant_id).where(Assignment.shift_id.in_(shifts), Assignment.status.in_(WORKED))
