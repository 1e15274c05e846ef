"""Downloading a list or a report, with the filters of its page."""

from flask import request
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.audit import Door
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.reports.exports import offered
from portal.web.directory.selection import selected_ids
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("exports")


@blueprint.get("/exports/<name>.<suffix>")
@requires(Permission.EXPORT)
def download(festival: Festival, name: str, suffix: str) -> ResponseReturnValue:
    wanted = read_query(offered.get_export(name).filters)
    return offered.download(festival, name, suffix, wanted, request.args.get("table") or None, Door.PAGE)


@blueprint.post("/people/selected/export.<suffix>")
@allowed_when_closed
@requires(Permission.EXPORT)
def selected(festival: Festival, suffix: str) -> ResponseReturnValue:
    return offered.download_people(festival, selected_ids(festival), suffix, Door.PAGE)
