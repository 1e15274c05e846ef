"""What the pages of `festivals` add to the application."""

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.web.festivals import festivals, overview, searching, settings
from portal.web.kit.declarations import MenuEntry, Pages, TemplateGlobal
from portal.web.kit.declarations import Department
from portal.web.kit.declarations import SettingsTab

DECLARATIONS = [
    Pages(festivals.blueprint),
    Pages(overview.blueprint),
    Pages(searching.blueprint),
    Pages(settings.blueprint),
    MenuEntry(10, N_("Overview"), "layout-dashboard", ("overview.index",), Department.TOP, needs=Permission.VIEW_REPORTS),
    MenuEntry(150, N_("Settings"), "settings", ("settings.edit", "festival_team.index", "audit.index")),
    SettingsTab(10, N_("Festival"), "settings.edit"),
    SettingsTab(20, N_("Parts"), "settings.choose_parts"),
    TemplateGlobal("chosen_in", searching.chosen_in),
    TemplateGlobal("current_organisation", festivals.current_organisation),
]
