"""What volunteering adds to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener, Tables
from portal.festivals.records import OnDelete
from portal.messaging.notices import LanguageSource
from portal.participants.models import Group, Participant
from portal.shifts.assignments import place_changed, room_made, room_made_unlocked
from portal.shifts.models import Shift
from portal.volunteering import accounts, claims, letters, models, personal_data, policies, swaps, waiting

DECLARATIONS = [
    Tables(models),
    JobKind(waiting.JOB, waiting.move_the_line_on),
    LanguageSource(letters.languages_of),
    Listener(place_changed, claims.drop_what_is_settled),
    Listener(room_made, waiting.offer_free_places),
    Listener(room_made_unlocked, waiting.offer_later),
    OnDelete(Participant, policies.forget_person),
    OnDelete(Participant, accounts.unlink),
    OnDelete(Participant, claims.drop_absences_of),
    OnDelete(Participant, waiting.leave_all_lines),
    OnDelete(Participant, swaps.drop_swaps_of),
    OnDelete(Group, policies.forget_section),
    OnDelete(Shift, policies.forget_shift),
    *personal_data.DECLARATIONS,
]
