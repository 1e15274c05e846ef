"""What the API routes of `passes` add to the application."""

from portal.api.kit.access import Routes
from portal.api.passes import links, rotating

DECLARATIONS = [
    Routes(links.blueprint),
    Routes(rotating.blueprint),
]
