"""What the pages of `operations` add to the application."""

from portal.web.kit.declarations import Pages
from portal.web.operations import health

DECLARATIONS = [
    Pages(health.blueprint),
]
