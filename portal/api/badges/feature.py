"""What the API routes of `badges` add to the application."""

from portal.api.badges import badges
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(badges.blueprint),
]
