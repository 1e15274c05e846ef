"""What the API routes of `participants` add to the application."""

from portal.api.kit.access import Routes
from portal.api.participants import duplicates, lifecycle, members, participants, photos

DECLARATIONS = [
    Routes(members.blueprint),
    Routes(participants.blueprint),
    Routes(lifecycle.blueprint),
    Routes(duplicates.blueprint),
    Routes(photos.blueprint),
]
