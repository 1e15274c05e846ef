"""What the pages of `badges` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.badges import badge_templates, printing
from portal.web.kit.declarations import JobPage, MenuEntry, Pages

DECLARATIONS = [
    Pages(badge_templates.blueprint, under="Badges"),
    Pages(printing.blueprint),
    MenuEntry(70, N_("Badges"), "id-badge-2", ("badges.index",)),
    JobPage("badges", "badges/job.html"),
]
