"""The audit log of the organisation itself: its team, tokens and accounts."""

from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.audit_log.finding import Log
from portal.web.audit_log.audit import export_log, show_log
from portal.web.kit.access import pages, requires

blueprint = pages("organisation_audit", under_festival=False)


@blueprint.get("/audit")
@requires(Permission.MANAGE_ORGANISATION)
def index() -> ResponseReturnValue:
    return show_log(Log(current_actor().organisation_id))


@blueprint.get("/audit.<suffix>")
@requires(Permission.MANAGE_ORGANISATION)
def export(suffix: str) -> ResponseReturnValue:
    return export_log(Log(current_actor().organisation_id), suffix)
