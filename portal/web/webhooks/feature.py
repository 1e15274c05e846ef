"""What the pages of `webhooks` add to the application."""

from portal.web.kit.declarations import Pages, TemplateGlobal
from portal.web.webhooks import webhooks
from portal.web.kit.declarations import SettingsTab
from portal.core.i18n.translation import N_

DECLARATIONS = [
    Pages(webhooks.blueprint, under="Settings"),
    TemplateGlobal("webhooks_turned_off", webhooks.webhooks_turned_off),
    SettingsTab(80, N_("Webhooks"), "webhooks.index"),
]
