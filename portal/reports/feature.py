"""What reports add to the application."""

from portal.core.events import happened
from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener
from portal.reports import paper_list
from portal.reports.monitoring import tallies

DECLARATIONS = [
    JobKind(paper_list.JOB, paper_list.run_print, allowed_when_closed=True),
    Listener(happened, tallies.count_scans),
]
