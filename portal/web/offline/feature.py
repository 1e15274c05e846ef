"""What the pages of `offline` add to the application."""

from portal.web.kit.declarations import Pages, TemplateGlobal
from portal.web.offline import conflicts, scan_worker

DECLARATIONS = [
    Pages(conflicts.blueprint, under="Checkpoints"),
    Pages(scan_worker.blueprint),
    TemplateGlobal("is_behind", conflicts.is_behind),
]
