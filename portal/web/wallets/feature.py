"""What the pages of `wallets` add to the application."""

from portal.core.i18n.translation import N_
from portal.festivals.checks import ToDoCheck
from portal.web.kit.declarations import Pages, SettingsTab
from portal.web.passes.cards import PageCard, Section
from portal.web.wallets import adding, apple_service, overview

DECLARATIONS = [
    Pages(adding.blueprint),
    Pages(apple_service.blueprint),
    Pages(overview.blueprint, under="Settings"),
    SettingsTab(75, N_("Wallets"), "wallets.index", is_offered=overview.is_set_up),
    PageCard(Section.BUTTONS, "wallets/_buttons.html", adding.buttons_on),
    ToDoCheck("wallets", overview.to_do, "wallets.index", "wallet", is_fault=True),
]
