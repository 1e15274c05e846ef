"""What the API routes of `volunteering` add to the application."""

from portal.api.kit.access import Routes
from portal.api.volunteering import self_check_in, volunteering

DECLARATIONS = [
    Routes(self_check_in.blueprint),
    Routes(volunteering.blueprint),
]
