"""What the pages of `webhooks` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import Pages, SettingsTab, TemplateGlobal
from portal.web.webhooks import webhooks

DECLARATIONS = [
    Pages(webhooks.blueprint, under="Settings"),
    TemplateGlobal("webhooks_turned_off", webhooks.webhooks_turned_off),
    SettingsTab(80, N_("Webhooks"), "webhooks.index"),
]
