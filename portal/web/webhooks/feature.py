"""What the pages of `webhooks` add to the application."""

from portal.web.kit.declarations import Pages, TemplateGlobal
from portal.web.webhooks import webhooks

DECLARATIONS = [
    Pages(webhooks.blueprint, under="Settings"),
    TemplateGlobal("webhooks_turned_off", webhooks.webhooks_turned_off),
]
