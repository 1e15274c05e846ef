"""What the API routes of `extra_fields` add to the application."""

from portal.api.extra_fields import extra_fields
from portal.api.kit.access import Routes

DECLARATIONS = [Routes(extra_fields.blueprint)]
