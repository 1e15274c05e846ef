"""What the pages of `audit_log` add to the application."""

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.web.audit_log import audit, organisation_audit
from portal.web.directory.declarations import GroupCard
from portal.web.kit.declarations import MenuEntry, Pages, SettingsTab

DECLARATIONS = [
    Pages(audit.blueprint, under="Settings"),
    Pages(organisation_audit.blueprint),
    GroupCard(90, "audit_log/_of_group.html", audit.history_card, Permission.VIEW_AUDIT),
    SettingsTab(60, N_("Audit log"), "audit.index"),
    MenuEntry(20, N_("Audit log"), "history", ("organisation_audit.index",), of_the_organisation=True),
]
