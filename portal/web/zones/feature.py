"""What the pages of `zones` add to the application."""

from portal.web.kit.declarations import Pages, TemplateFilter
from portal.web.zones import zones

DECLARATIONS = [
    Pages(zones.blueprint, under="Checkpoints"),
    TemplateFilter("zone_options", zones.zone_options),
]
