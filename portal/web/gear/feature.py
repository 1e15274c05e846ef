"""What the pages of `gear` add to the application."""

from portal.web.gear import deposits, units
from portal.web.kit.declarations import Pages, TemplateGlobal

DECLARATIONS = [
    Pages(units.blueprint, under="Checkpoints"),
    Pages(deposits.blueprint, under="Checkpoints"),
    TemplateGlobal("has_deposits", deposits.has_deposits),
    TemplateGlobal("has_gear", units.has_gear),
]
