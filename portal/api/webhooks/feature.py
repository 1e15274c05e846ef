"""What the API routes of `webhooks` add to the application."""

from portal.api.kit.access import Routes
from portal.api.webhooks import webhooks

DECLARATIONS = [
    Routes(webhooks.blueprint),
]
