"""What the pages of `festivals` add to the application."""

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.web.festivals import festivals, look, overview, searching, settings
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages, SettingsTab, TemplateGlobal

DECLARATIONS = [
    Pages(festivals.blueprint),
    Pages(overview.blueprint),
    Pages(look.blueprint, under="Settings"),
    Pages(searching.blueprint),
    Pages(settings.blueprint),
    MenuEntry(
        10, N_("Overview"), "layout-dashboard", ("overview.index",), Department.TOP, needs=Permission.VIEW_REPORTS
    ),
    MenuEntry(150, N_("Settings"), "settings", ("settings.edit", "festival_team.index", "audit.index")),
    SettingsTab(10, N_("Festival"), "settings.edit"),
    SettingsTab(20, N_("Parts"), "settings.choose_parts"),
    SettingsTab(25, N_("Look"), "look.edit"),
    NamedPage(N_("Close the festival"), "settings.close"),
    TemplateGlobal("page_look", look.page_look),
    TemplateGlobal("chosen_in", searching.chosen_in),
    TemplateGlobal("current_organisation", festivals.current_organisation),
]
