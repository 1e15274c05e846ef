"""What the pages of `openapi` add to the application."""

from portal.web.kit.declarations import Pages
from portal.web.openapi import reference

DECLARATIONS = [
    Pages(reference.blueprint),
]
