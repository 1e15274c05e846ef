"""What the API routes of `credentials` add to the application."""

from portal.api.credentials import credentials
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(credentials.blueprint),
]
