"""What the API routes of `requirements` add to the application."""

from portal.api.kit.access import Routes
from portal.api.requirements import completions, requirements

DECLARATIONS = [
    Routes(requirements.blueprint),
    Routes(completions.blueprint),
]
