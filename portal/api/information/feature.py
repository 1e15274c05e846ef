"""What the API routes of `information` add to the application."""

from portal.api.information import blocks
from portal.api.kit.access import Routes

DECLARATIONS = [Routes(blocks.blueprint)]
