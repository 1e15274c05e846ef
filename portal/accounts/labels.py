"""The words that people read for this feature's values."""

from portal.accounts.models import FestivalRole, Role, TokenScope
from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_

DECLARATIONS = [
    Labels(Role, {"owner": N_("Owner"), "admin": N_("Admin"), "member": N_("Member")}),
    Labels(
        FestivalRole,
        {
            "manager": N_("Manager"),
            "desk": N_("Desk staff"),
            "section_lead": N_("Team lead"),
            "supervisor": N_("Supervisor"),
            "scanner": N_("Scanning staff"),
            "viewer": N_("Viewer"),
        },
    ),
    Labels(TokenScope, {"read": N_("Read"), "scan": N_("Scan"), "manage": N_("Manage")}),
]
