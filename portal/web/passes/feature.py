"""What the pages of `passes` add to the application."""

from portal.web.kit.declarations import Pages
from portal.web.passes import pass_mail, passes

DECLARATIONS = [
    Pages(pass_mail.blueprint, under="Messages"),
    Pages(passes.blueprint),
]
