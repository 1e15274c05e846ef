"""What the API routes of `reports` add to the application."""

from portal.api.kit.access import Routes
from portal.api.reports import outlook, reports

DECLARATIONS = [
    Routes(reports.blueprint),
    Routes(outlook.blueprint),
]
