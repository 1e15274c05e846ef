"""The audit log of a festival. `organisation_audit` has the organisation's own."""

from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from flask import Response, request
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape
from portal.audit_log import exporting
from portal.audit_log.finding import AuditFilter, AuditQuery, Log, find_changes
from portal.audit_log.wording import Wording, in_a_line
from portal.core.audit import Door
from portal.core.http.urls import base_url
from portal.festivals.models import Festival
from portal.reports.exports.downloads import FILE_ANSWER

blueprint = routes("Audit log")


class AuditChangeOut(Shape):
    id: int
    entry_id: int = Field(description="Shared by changes of one kind that were made together.")
    at: datetime
    user_id: int | None
    door: Door
    via: str | None = Field(description="What let them in: `api_tokens`, or for a link whose it was, such as `groups`.")
    via_id: int | None
    kind: str
    action: str
    subject_id: int | None = Field(description="The thing's id. Null for some that are written in bulk.")
    participant_id: int | None
    before: dict[str, Any] | None = Field(description="`…` stands for a secret.")
    after: dict[str, Any] | None
    details: dict[str, Any] = Field(description="Of an event, such as an export's filters.")
    erased: bool
    who: str
    summary: str = Field(description="The change in words.")


class Onwards(Shape):
    next: str | None


class AuditChanges(Shape):
    data: list[AuditChangeOut]
    links: Onwards


def changes_in(log: Log, query: AuditQuery) -> dict[str, Any]:
    rows, next_id = find_changes(log, query)
    wording, data = Wording(log).prepare(change for _entry, change in rows), []
    for entry, change in rows:
        heading, told = wording.heading(entry), wording.change(entry, change)
        parts = (heading.action, heading.kind, told.person and told.person.name, told.thing, in_a_line(told.facts))
        words = {"who": ", ".join(filter(None, (heading.who, heading.via))), "summary": " · ".join(filter(None, parts))}
        stored = (name for name in AuditChangeOut.model_fields if name not in words)
        data.append({name: getattr(change if hasattr(change, name) else entry, name) for name in stored} | words)
    onwards = f"{base_url()}{request.path}?{urlencode(request.args.to_dict() | {'before_id': str(next_id)})}"
    return {"data": data, "links": {"next": onwards if next_id else None}}


@blueprint.get("/audit-log")
@requires(Permission.VIEW_AUDIT)
@blueprint.input(AuditQuery, location="query", arg_name="query")
@blueprint.output(AuditChanges)
def list_changes(festival: Festival, query: AuditQuery) -> dict[str, Any]:
    """List who changed what, newest first.

    Follow `links.next` for more. There is no total.
    """
    return changes_in(Log.of(festival), query)


@blueprint.get("/audit-log.<string:suffix>")
@requires(Permission.VIEW_AUDIT)
@blueprint.input(AuditFilter, location="query", arg_name="wanted")
@blueprint.doc(responses={200: FILE_ANSWER})
def export(festival: Festival, suffix: str, wanted: AuditFilter) -> Response:
    """Export the audit log."""
    return exporting.download(Log.of(festival), wanted, suffix)
