"""What the API routes of `jobs` add to the application."""

from portal.api.jobs import jobs
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(jobs.blueprint),
]
