"""What the pages of `push` add to the application."""

from portal.web.kit.declarations import Pages
from portal.web.passes.cards import PageCard, Section
from portal.web.push import notifications

DECLARATIONS = [
    Pages(notifications.blueprint),
    PageCard(Section.PHONE, "push/_on_pass.html", notifications.switch),
]
