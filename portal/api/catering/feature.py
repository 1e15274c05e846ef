"""What the API routes of `catering` add to the application."""

from portal.api.catering import catering
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(catering.blueprint),
]
