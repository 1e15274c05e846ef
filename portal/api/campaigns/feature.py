"""What the API routes of `campaigns` add to the application."""

from portal.api.campaigns import messages, replies
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(messages.blueprint),
    Routes(replies.blueprint),
]
