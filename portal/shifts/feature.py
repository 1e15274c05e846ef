"""What shifts add to the application."""

from portal.accounts.team import SectionCheck
from portal.core.wiring import Tables
from portal.festivals.life import StatusPrerequisite
from portal.festivals.models import FestivalStatus
from portal.festivals.records import DeleteCheck, OnDelete
from portal.participants import personal
from portal.participants.models import Group, Participant
from portal.participants.personal import PersonalRows
from portal.shifts import assignments, models, reach, readiness, shifts
from portal.shifts.models import Assignment

DECLARATIONS = [
    Tables(models),
    DeleteCheck(Group, shifts.refuse_if_section_has_shifts),
    OnDelete(Participant, assignments.free_places_of),
    SectionCheck(reach.refuse_other_groups),
    StatusPrerequisite(FestivalStatus.REGISTRATION_OPEN, readiness.a_section_and_a_time_slot),
    # Someone's shifts stay, since their meals follow from them.
    PersonalRows(Assignment, personal.keep),
]
