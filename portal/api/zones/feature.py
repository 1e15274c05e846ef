"""What the API routes of `zones` add to the application."""

from portal.api.kit.access import Routes
from portal.api.zones import zones

DECLARATIONS = [
    Routes(zones.blueprint),
]
