"""What the API routes of `shifts` add to the application."""

from portal.api.kit.access import Routes
from portal.api.shifts import shifts

DECLARATIONS = [
    Routes(shifts.blueprint),
]
