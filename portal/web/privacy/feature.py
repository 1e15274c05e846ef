"""What the pages of `privacy` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import JobPage, Pages, SettingsTab, TemplateGlobal
from portal.web.privacy import deleted_festivals, privacy

DECLARATIONS = [
    Pages(deleted_festivals.blueprint),
    Pages(privacy.blueprint, under="Settings"),
    JobPage("erasure", "privacy/job.html"),
    TemplateGlobal("deleted_festivals", deleted_festivals.deleted_festivals),
    SettingsTab(90, N_("Privacy"), "privacy.index"),
]
