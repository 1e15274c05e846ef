"""What the pages of `passes` add to the application."""

from portal.web.kit.declarations import Pages
from portal.web.passes import own_details, pass_mail, passes
from portal.web.passes.cards import PageCard, Section

DECLARATIONS = [
    Pages(pass_mail.blueprint, under="Messages"),
    Pages(passes.blueprint),
    Pages(own_details.blueprint),
    PageCard(Section.DETAILS, "passes/_details.html", own_details.card),
]
