"""What numbered gear adds to the application."""

from portal.core.db.database import batches, db
from portal.core.wiring import Tables
from portal.entitlements.models import Item
from portal.festivals.copying import Copier, CopyStep
from portal.gear import labels, models, units
from portal.gear.models import Deposit, Unit, UnitEvent, UnitStatus
from portal.participants import personal
from portal.participants.lifecycle import moved
from portal.participants.personal import PersonalRows


def copy_units(copier: Copier) -> None:
    """Copies the numbered units, but for the lost ones. Nobody has them, and a damaged one stays damaged."""
    for item in Item.all_of(copier.original.id):
        own = db.session.scalars(units.of(copier.original.id).where(Item.id == item.id).order_by(Unit.id)).all()
        kept = (units.UnitFields.model_validate(unit) for unit in own if unit.trouble is not UnitStatus.LOST)
        for batch in batches(kept, units.MOST_AT_ONCE):
            units.add_many(copier.festival, db.session.get_one(Item, copier.new_id(Item, item.id)), batch)


DECLARATIONS = [
    Tables(models),
    # Who had what and paid what stays, for the stock and the cash box. Only notes can say who they were.
    PersonalRows(Unit, personal.keep, lambda people: Unit.holder_id.in_(people.ids)),
    PersonalRows(UnitEvent, personal.blank(notes=None)),
    PersonalRows(Deposit, personal.keep),
    moved(Unit, "holder_id"),
    moved(UnitEvent),
    moved(Deposit),
    CopyStep(copy_units),
    *labels.DECLARATIONS,
]
