"""What the pages of `audit_log` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.audit_log import audit, organisation_audit
from portal.web.kit.declarations import MenuEntry, Pages

DECLARATIONS = [
    Pages(audit.blueprint),
    Pages(organisation_audit.blueprint),
    MenuEntry(140, N_("Audit log"), "history", ("audit.index",)),
    MenuEntry(20, N_("Audit log"), "history", ("organisation_audit.index",), of_the_organisation=True),
]
