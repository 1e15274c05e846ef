"""What the pages of `festivals` add to the application."""

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.web.festivals import festivals, overview, settings
from portal.web.kit.declarations import MenuEntry, Pages, TemplateGlobal

DECLARATIONS = [
    Pages(festivals.blueprint),
    Pages(overview.blueprint),
    Pages(settings.blueprint),
    MenuEntry(10, N_("Overview"), "layout-dashboard", ("overview.index",), needs=Permission.VIEW_REPORTS),
    MenuEntry(150, N_("Settings"), "settings", ("settings.edit",)),
    TemplateGlobal("current_organisation", festivals.current_organisation),
]
