"""What the API routes of `participants` add to the application."""

from portal.api.kit.access import Routes
from portal.api.participants import bulk, duplicates, lifecycle, members, participants, photos, views

DECLARATIONS = [
    Routes(members.blueprint),
    Routes(participants.blueprint),
    Routes(bulk.blueprint),
    Routes(views.blueprint),
    Routes(lifecycle.blueprint),
    Routes(duplicates.blueprint),
    Routes(photos.blueprint),
]
