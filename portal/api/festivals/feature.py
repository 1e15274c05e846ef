"""What the API routes of `festivals` add to the application."""

from portal.api.festivals import deletions, festivals
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(deletions.blueprint),
    Routes(festivals.blueprint),
]
