"""What badges add to the application."""

from portal.accounts.jobs import JobAccess
from portal.accounts.permissions import Permission
from portal.badges import models, printing, templates
from portal.badges.models import PrintedBadge
from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.festivals.records import OnDelete
from portal.participants import personal
from portal.participants.models import Group
from portal.participants.personal import PersonalRows

DECLARATIONS = [
    Tables(models),
    JobKind(printing.JOB, printing.run_print),
    JobAccess(printing.JOB, Permission.PRINT_BADGES),
    OnDelete(Group, templates.forget_group),
    # That a badge was printed stays. The fingerprint of what was on it does not.
    PersonalRows(PrintedBadge, personal.blank(fingerprint="")),
]
