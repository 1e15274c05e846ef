"""What the API routes of `gear` add to the application."""

from portal.api.gear import deposits, units
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(units.blueprint),
    Routes(deposits.blueprint),
]
