"""The audit log of the organisation itself: its team, tokens and accounts."""

from typing import Any

from flask import Response

from portal.accounts.permissions import Permission, current_actor
from portal.api.audit_log.audit import AuditChanges, changes_in
from portal.api.kit.access import requires, routes
from portal.audit_log import exporting
from portal.audit_log.finding import AuditFilter, AuditQuery, Log
from portal.reports.exports.downloads import FILE_ANSWER

blueprint = routes("Organisation audit log", under_festival=False)


@blueprint.get("/audit-log")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(AuditQuery, location="query", arg_name="query")
@blueprint.output(AuditChanges)
def list_changes(query: AuditQuery) -> dict[str, Any]:
    """List changes to the team, tokens and accounts, newest first."""
    return changes_in(Log(current_actor().organisation_id), query)


@blueprint.get("/audit-log.<string:suffix>")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(AuditFilter, location="query", arg_name="wanted")
@blueprint.doc(responses={200: FILE_ANSWER})
def export(suffix: str, wanted: AuditFilter) -> Response:
    """Export the organisation's audit log."""
    return exporting.download(Log(current_actor().organisation_id), wanted, suffix)
