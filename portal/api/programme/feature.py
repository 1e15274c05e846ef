"""What the API of `programme` adds to the application."""

from portal.api.kit.access import Routes
from portal.api.programme import sub_events

DECLARATIONS = [Routes(sub_events.blueprint)]
