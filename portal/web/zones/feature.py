"""What the pages of `zones` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import NamedPage, Pages, TemplateFilter
from portal.web.zones import zones

DECLARATIONS = [
    Pages(zones.blueprint, under="Checkpoints"),
    TemplateFilter("zone_options", zones.zone_options),
    NamedPage(N_("Zones"), "zones.index"),
]
