"""What the API routes of `participants` add to the application."""

from portal.api.kit.access import Routes
from portal.api.participants import members, participants, photos

DECLARATIONS = [
    Routes(members.blueprint),
    Routes(participants.blueprint),
    Routes(photos.blueprint),
]
