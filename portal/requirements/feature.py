"""What requirements add to the application."""

from portal.core.wiring import Tables
from portal.participants import personal
from portal.participants.lifecycle import moved
from portal.participants.personal import PersonalRows
from portal.requirements import models
from portal.requirements.models import Completion

DECLARATIONS = [
    Tables(models),
    PersonalRows(Completion, personal.blank(reason=None)),
    moved(Completion),
]
