"""What reports add to the application."""

from portal.accounts.permissions import Permission
from portal.core.outbox.running import JobKind
from portal.directory.filters import FilterCondition
from portal.festivals.checks import ToDoCheck
from portal.reports import gear, paper_list, scopes
from portal.reports.outlook import finding, gate_checks, supply_checks

DECLARATIONS = [
    JobKind(paper_list.JOB, paper_list.run_print, allowed_when_closed=True),
    ToDoCheck("overdue_gear", gear.overdue_gear, "reports.show", "clock-exclamation", is_slow=True),
    ToDoCheck(
        "outlook",
        finding.coming_troubles,
        "outlook.index",
        "telescope",
        is_fault=True,
        is_slow=True,
        outlasts_festival=False,
    ),
    *gate_checks.DECLARATIONS,
    *supply_checks.DECLARATIONS,
    FilterCondition("outlook", finding.is_in_the_trouble, needs=Permission.VIEW_REPORTS),
    FilterCondition("sub_event_id", scopes.is_active_at),
]
