"""What the pages of `offline` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import NamedPage, Pages, TemplateGlobal
from portal.web.offline import conflicts, scan_worker

DECLARATIONS = [
    Pages(conflicts.blueprint, under="Checkpoints"),
    Pages(scan_worker.blueprint),
    TemplateGlobal("is_behind", conflicts.is_behind),
    NamedPage(N_("Conflicts"), "conflicts.index"),
]
