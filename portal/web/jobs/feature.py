"""What the pages of `jobs` add to the application."""

from portal.web.jobs import jobs
from portal.web.kit.declarations import Pages

DECLARATIONS = [
    Pages(jobs.blueprint),
]
