"""What registration adds to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.festivals.records import DeleteCheck, OnDelete
from portal.messaging.notices import LanguageSource
from portal.participants.models import Group, Participant
from portal.registration import admitting, forms, letters, models, personal_data, places

DECLARATIONS = [
    Tables(models),
    JobKind(places.JOB, places.move_the_line_on),
    LanguageSource(letters.languages_of),
    DeleteCheck(Group, forms.refuse_if_a_form_fills_it),
    OnDelete(Participant, admitting.free_places_of),
    *personal_data.DECLARATIONS,
]
