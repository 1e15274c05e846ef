"""What reports add to the application."""

from portal.core.outbox.running import JobKind
from portal.reports import paper_list

DECLARATIONS = [
    JobKind(paper_list.JOB, paper_list.run_print, allowed_when_closed=True),
]
