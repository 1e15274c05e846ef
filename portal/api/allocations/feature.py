"""What the API routes of `allocations` add to the application."""

from portal.api.allocations import allocations, link_mail, newcomers
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(allocations.blueprint),
    Routes(link_mail.blueprint),
    Routes(newcomers.blueprint),
]
