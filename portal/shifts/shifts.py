"""Creating, changing and deleting shifts and time slots."""

from datetime import datetime
from operator import attrgetter
from typing import Any

from pydantic import Field
from sqlalchemy import select, update
from sqlalchemy.orm import aliased

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import count
from portal.core.fields import Count, Fields, Id, Instant, Name, Note
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.engine.enums import GroupKind
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.programme import sub_events
from portal.shifts import changes
from portal.shifts.assignments import people_on, refuse_overlap, room_made
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Location, Shift, TimeSlot


class ShiftFields(Fields):
    title: Name
    section_id: Id
    starts_at: Instant | None = Field(None, description="Required, unless `time_slot_id` is given.")
    ends_at: Instant | None = None
    time_slot_id: Id | None = Field(None, description="The shift takes its times, until it is given others.")
    report_at: Instant | None = Field(None, description="When to turn up, if before the start. Moves with the start.")
    slots_total: Count | None = Field(None, description="Null is unlimited.")
    location_id: Id | None = None
    allow_overlap: bool = False
    slots_open_for_claiming: Count | None = Field(None, description="Null is all of them, and 0 hides the shift.")
    description: Note = None
    instructions: Note = Field(None, description="Shown to a volunteer once the shift is theirs.")
    coordinator_notes: Note = Field(None, description="Never shown to volunteers.")
    sub_event_id: Id | None = Field(None, description="If null, that of its time slot or its section, if any.")


class TimeSlotFields(Fields):
    name: Name
    starts_at: Instant
    ends_at: Instant
    sub_event_id: Id | None = Field(None, description="Null is the whole festival.")


def save(festival: Festival, fields: ShiftFields, existing: Shift | None = None) -> Shift:
    Group.referenced(festival.id, fields.section_id, "section_id")
    if fields.location_id:
        Location.referenced(festival.id, fields.location_id, "location_id")
    values = fields.model_dump() | _times(festival, fields, existing)
    _check_sub_event(festival, fields, existing)
    if existing is None:
        return records.write(Shift, festival, None, values)
    lock(Shift, [existing.id])
    people, before = people_on(existing), (existing.span, existing.allow_overlap)
    if fields.slots_total is not None and fields.slots_total < len(people):
        message = ngettext("%(num)d person is on this shift.", "%(num)d people are on this shift.", len(people))
        raise conflict("shift_full", message, "slots_total")
    if any(values[name] != getattr(existing, name) for name in changes.WHEN_AND_WHERE):
        changes.note_shifts(festival, [existing.id])
    records.write(Shift, festival, existing, values)
    if (existing.span, existing.allow_overlap) != before:
        _moved(festival, [existing.id])
    room_made.send(existing)
    return existing


def delete(shift: Shift) -> None:
    """Takes everyone off the shift and hides it. Who came to it, and their hours, stay on record."""
    lock(Shift, [shift.id])
    changes.note_shifts(db.session.get_one(Festival, shift.festival_id), [shift.id])
    work.mark_stale(shift.festival_id, people_on(shift))
    db.session.connection().execute(Assignment.table().delete().filter_by(shift_id=shift.id))
    records.delete(shift)


def forget_deleted_shifts(group: Group) -> None:
    """Removes what is left of the section's deleted shifts."""
    db.session.connection().execute(Shift.table().delete().filter_by(section_id=group.id))


def save_time_slot(festival: Festival, fields: TimeSlotFields, existing: TimeSlot | None = None) -> TimeSlot:
    """Saves a time slot. Its shifts move with it."""
    _check_order(fields.starts_at, fields.ends_at)
    sub_events.check_id(festival, fields.sub_event_id)
    slot = records.write(TimeSlot, festival, existing, fields.model_dump())
    following = Shift.of(festival.id).where(Shift.time_slot_id == slot.id)
    lock(Shift, db.session.scalars(following.with_only_columns(Shift.id)).all())
    moving = [shift for shift in db.session.scalars(following) if shift.span != (slot.starts_at, slot.ends_at)]
    if moving:
        times = {"starts_at": slot.starts_at, "ends_at": slot.ends_at}
        changes.note_shifts(festival, [shift.id for shift in moving])
        moves = [times | {"id": shift.id, "report_at": _report_time(shift, slot.starts_at)} for shift in moving]
        db.session.execute(update(Shift), moves)
        _moved(festival, [shift.id for shift in moving])
    return slot


def refuse_if_section_has_shifts(group: Group) -> None:
    """Refuses a section that has shifts, or deleted ones whose people have yet to be told."""
    if shifts := count(Shift.of(group.festival_id).where(Shift.section_id == group.id)):
        message = ngettext(
            "It has %(num)d shift. Move or delete that first.",
            "It has %(num)d shifts. Move or delete them first.",
            shifts,
        )
        raise conflict("in_use", message)
    untold = changes.waiting(db.session.get_one(Festival, group.festival_id))
    if any(each.shift.section_id == group.id for each in untold):
        raise conflict("in_use", _("People have yet to be told that its shifts are cancelled. See Volunteers."))


def _moved(festival: Festival, shift_ids: list[int]) -> None:
    theirs = select(Assignment.participant_id).where(
        Assignment.shift_id.in_(shift_ids), Assignment.status.in_(HOLDS_A_PLACE)
    )
    people = set(db.session.scalars(theirs))
    lock(Participant, people)
    place, other = aliased(Assignment), aliased(Shift)
    clashing = (
        theirs.with_only_columns(Shift)
        .join_from(Assignment, Shift)
        .join(place, (place.participant_id == Assignment.participant_id) & place.status.in_(HOLDS_A_PLACE))
        .join(other, (other.id == place.shift_id) & (other.id != Shift.id))
        .where(
            ~Shift.allow_overlap, ~other.allow_overlap, other.starts_at < Shift.ends_at, other.ends_at > Shift.starts_at
        )
    )
    if shift := db.session.scalar(clashing.limit(1).execution_options(populate_existing=True)):
        refuse_overlap(festival, shift, people_on(shift), "starts_at")
    work.mark_stale(festival.id, people)


def _times(festival: Festival, fields: ShiftFields, existing: Shift | None) -> dict[str, Any]:
    start, end, slot_id, report = fields.starts_at, fields.ends_at, fields.time_slot_id, fields.report_at
    if slot_id:
        slot = TimeSlot.referenced(festival.id, slot_id, "time_slot_id")
        if existing and existing.time_slot_id == slot_id and start and end and (start, end) != existing.span:
            slot_id = None
        else:
            start, end = slot.starts_at, slot.ends_at
    if start is None or end is None:
        raise invalid("ends_at" if start else "starts_at", _("Give the start and the end, or a time slot."))
    _check_order(start, end)
    if existing and report == existing.report_at:
        report = _report_time(existing, start)
    if report and report > start:
        raise invalid("report_at", _("The report time is after the start."))
    return {"starts_at": start, "ends_at": end, "time_slot_id": slot_id, "report_at": report}


def _check_sub_event(festival: Festival, fields: ShiftFields, existing: Shift | None) -> None:
    """Refuses a shift that would belong to one sub-event by its section, and to another by its slot or by itself."""
    sub_events.check_id(festival, fields.sub_event_id)
    ties = attrgetter("sub_event_id", "time_slot_id", "section_id")
    if not (fields.sub_event_id or fields.time_slot_id) or (existing and ties(existing) == ties(fields)):
        return
    of_slot = TimeSlot.get(festival.id, fields.time_slot_id).sub_event_id if fields.time_slot_id else None
    of_section = sub_events.of_section(fields.section_id)
    if len({fields.sub_event_id, of_slot, of_section and of_section.id} - {None}) > 1:
        message = _("Its team or its time slot belongs to another sub-event.")
        raise invalid("sub_event_id" if fields.sub_event_id else "time_slot_id", message)


def _report_time(shift: Shift, new_start: datetime) -> datetime | None:
    return shift.report_at and new_start - (shift.starts_at - shift.report_at)


def _check_order(start: datetime, end: datetime) -> None:
    if end <= start:
        raise invalid("ends_at", _("The end must be after the start."))


def a_section_and_a_time_slot(festival: Festival) -> str | None:
    """Asks for a section and a time slot before registration opens."""
    has_section = db.session.scalar(Group.of(festival.id).filter_by(kind=GroupKind.SECTION).limit(1))
    if has_section and db.session.scalar(TimeSlot.of(festival.id).limit(1)):
        return None
    return _("Applications can open once there is at least one team and one time slot.")
