"""What numbered gear adds to the application."""

from portal.core.wiring import Tables
from portal.gear import models
from portal.gear.models import Deposit, Unit, UnitEvent
from portal.participants import personal
from portal.participants.personal import PersonalRows

DECLARATIONS = [
    Tables(models),
    # Who had what and paid what stays, for the stock and the cash box. Only notes can say who they were.
    PersonalRows(Unit, personal.keep, lambda people: Unit.holder_id.in_(people.ids)),
    PersonalRows(UnitEvent, personal.blank(notes=None)),
    PersonalRows(Deposit, personal.keep),
]
