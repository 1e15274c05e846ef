"""What the pages of `credentials` add to the application."""

from portal.web.credentials import credentials
from portal.web.kit.declarations import Pages, TemplateTest

DECLARATIONS = [
    Pages(credentials.blueprint, under="People"),
    TemplateTest("expired", credentials.expired),
]
