"""What the pages of `gear` add to the application."""

from portal.core.i18n.translation import N_
from portal.engine.enums import ItemType
from portal.entitlements.models import Item
from portal.festivals.parts import Part
from portal.web.gear import deposits, units
from portal.web.kit.declarations import NamedPage, Pages, TemplateGlobal

DECLARATIONS = [
    Pages(units.blueprint, under="Checkpoints"),
    Pages(deposits.blueprint, under="Checkpoints"),
    TemplateGlobal("has_deposits", deposits.has_deposits),
    TemplateGlobal("has_gear", units.has_gear),
    Part(
        "kit",
        N_("Kit"),
        N_("Radios, keys and whatever else is lent: who has what, and deposits."),
        lambda festival: [Item.of(festival.id).where(Item.item_type == ItemType.RETURNABLE)],
    ),
    NamedPage(N_("Deposits"), "deposits.index", "kit"),
]
