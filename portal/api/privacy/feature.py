"""What the API routes of `privacy` add to the application."""

from portal.api.kit.access import Routes
from portal.api.privacy import deleted_festivals, privacy

DECLARATIONS = [
    Routes(deleted_festivals.blueprint),
    Routes(privacy.blueprint),
]
