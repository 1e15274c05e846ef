"""What the API routes of `offline` add to the application."""

from portal.api.kit.access import Routes
from portal.api.offline import offline

DECLARATIONS = [
    Routes(offline.blueprint),
]
