"""What shifts add to the application."""

from collections.abc import Iterable

from portal.accounts.team import SectionCheck
from portal.core.wiring import Tables
from portal.festivals.copying import Copier, CopyReference, CopyStep
from portal.festivals.models import Festival, FestivalStatus
from portal.festivals.records import DeleteCheck, OnDelete
from portal.festivals.status import StatusPrerequisite
from portal.participants import personal
from portal.participants.groups import GroupsNeeded
from portal.participants.models import Group, Participant
from portal.participants.personal import PersonalRows
from portal.programme.sub_events import ActiveAt
from portal.shifts import (
    assignments,
    at_sub_events,
    labels,
    lifecycle,
    locations,
    models,
    section_scope,
    shifts,
    to_dos,
)
from portal.shifts.models import Assignment, Location, Shift, ShiftChange, TimeSlot
from portal.zones.models import Zone


def sections_with_shifts(festival: Festival) -> Iterable[int]:
    """Gives the sections that have shifts."""
    return (shift.section_id for shift in Shift.all_of(festival.id))


def copy_shifts(copier: Copier) -> None:
    """Copies the locations, time slots and shifts, with nobody on them. A shorter copy gets those of its own days."""
    copier.copy(Location.all_of(copier.original.id), locations.LocationFields, locations.save)
    slots = [slot for slot in TimeSlot.all_of(copier.original.id) if not copier.is_cut_off(slot.starts_at)]
    copier.copy(slots, shifts.TimeSlotFields, shifts.save_time_slot)
    within = [shift for shift in Shift.all_of(copier.original.id) if not copier.is_cut_off(shift.starts_at)]
    copier.copy_in_bulk(Shift, within, shifts.ShiftFields)


DECLARATIONS = [
    Tables(models),
    DeleteCheck(Group, shifts.refuse_if_section_has_shifts),
    OnDelete(Group, shifts.forget_deleted_shifts),
    OnDelete(Participant, assignments.free_places_of),
    OnDelete(Zone, locations.move_to_the_parent),
    ActiveAt(at_sub_events.people_working),
    SectionCheck(section_scope.refuse_other_groups),
    StatusPrerequisite(FestivalStatus.REGISTRATION_OPEN, shifts.a_section_and_a_time_slot),
    # Someone's shifts stay, since their meals follow from them.
    PersonalRows(Assignment, personal.keep),
    PersonalRows(ShiftChange, personal.remove),
    *labels.DECLARATIONS,
    GroupsNeeded(sections_with_shifts),
    CopyStep(copy_shifts),
    CopyReference("section_id", Group),
    CopyReference("location_id", Location),
    CopyReference("time_slot_id", TimeSlot),
    *to_dos.DECLARATIONS,
    *lifecycle.DECLARATIONS,
]
