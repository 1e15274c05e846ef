"""What the pages of `audit_log` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.audit_log import audit, organisation_audit
from portal.web.kit.declarations import MenuEntry, Pages
from portal.web.kit.declarations import SettingsTab

DECLARATIONS = [
    Pages(audit.blueprint, under="Settings"),
    Pages(organisation_audit.blueprint),
    SettingsTab(60, N_("Audit log"), "audit.index"),
    MenuEntry(20, N_("Audit log"), "history", ("organisation_audit.index",), of_the_organisation=True),
]
