"""What days on site add to the application."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.on_site import Phase

DECLARATIONS = [
    Labels(Phase, {Phase.BUILD: N_("Build"), Phase.SHOW: N_("Show days"), Phase.BREAK: N_("Break")}),
]
