"""What the API routes of `audit_log` add to the application."""

from portal.api.audit_log import audit, organisation_audit
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(audit.blueprint),
    Routes(organisation_audit.blueprint),
]
