"""What the API routes of `briefings` add to the application."""

from portal.api.briefings import briefings
from portal.api.kit.access import Routes

DECLARATIONS = [Routes(briefings.blueprint)]
