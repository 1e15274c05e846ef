"""Scanning, and the scan log."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, list_of, listed
from portal.core import clock
from portal.core.db.paging import page_of
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.engine.enums import Action, Colour, Reason, Result
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.scanning import loans, log, overriding, scan_sessions, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import setups_of
from portal.scanning.models import Scan
from portal.scanning.requests import Operator, ScanFields

blueprint = routes("Scans")


class ScanOut(Shape):
    id: int
    checkpoint_id: int
    participant_id: int | None
    credential_id: int | None
    user_id: int | None
    paired_device_id: int | None
    device_id: str | None
    by_link: bool
    by_name: bool
    offline: bool
    conflict: bool
    nonce: str | None
    scan_type: Action
    result: Result
    reason: Reason | None
    colour: Colour
    message: str
    day: date
    scanned_at: datetime
    timestamp: datetime = Field(description="The same as `scanned_at`.")
    recorded_at: datetime
    undone_at: datetime | None = None
    undo_reason: str | None = None
    overridden_by_scan_id: int | None = Field(None, description="The grant that a supervisor made of this refusal.")
    overrides_scan_id: int | None = Field(None, description="The refusal that this grant overrides.")
    override_reason: str | None = None
    override_user_id: int | None = Field(None, description="A supervisor who was signed in.")
    supervisor_id: int | None = Field(None, description="The participant whose badge was shown instead.")


class LoanOut(Shape):
    participant_id: int
    participant_name: str
    entitlement_item_id: int
    item_name: str
    since: datetime
    due: datetime
    overdue: bool
    place: str | None
    notes: str | None
    unit: str | None


def _present(scans: Sequence[Scan]) -> list[ScanOut]:
    shown = {scan.id: ScanOut.model_validate(scan) for scan in scans}
    for scan_id, undo in log.undos_of(scans).items():
        shown[scan_id].undone_at, shown[scan_id].undo_reason = undo.undone_at, undo.reason
    for scan_id, override in log.overrides_of(scans).items():
        if (out := shown.get(scan_id)) and scan_id == override.scan_id:
            out.overrides_scan_id, out.override_reason = override.refused_scan_id, override.reason
            out.override_user_id, out.supervisor_id = override.user_id, override.supervisor_id
        elif out:
            out.overridden_by_scan_id = override.scan_id
    return list(shown.values())


@blueprint.post("/checkpoints/<int:id>/scan")
@allowed_when_closed
@requires(Permission.SCAN)
@blueprint.input(ScanFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def scan(festival: Festival, id: int, fields: ScanFields) -> ScanAnswer:
    """Scan a code.

    A refusal is a 200 too, with `result` set to `denied`.
    """
    return scan_sessions.of_user(festival, id, current_actor().user_id).scan(fields, clock.now())


@blueprint.get("/scans")
@requires(Permission.VIEW_SCANS)
@blueprint.input(log.ScanQuery, location="query", arg_name="query")
@blueprint.output(list_of(ScanOut))
def list_scans(festival: Festival, query: log.ScanQuery) -> dict[str, Any]:
    page = log.find_scans(festival, query)
    return listed(page, _present(page.rows))


@blueprint.get("/scans/<int:id>")
@requires(Permission.VIEW_SCANS)
@blueprint.output(ScanOut)
def read_scan(festival: Festival, id: int) -> ScanOut:
    return _present([log.get_scan(festival, id)])[0]


@blueprint.post("/scans/<int:id>/undo")
@requires(Permission.SCAN)
@blueprint.input(undoing.UndoFields, arg_name="fields")
@blueprint.output(ScanOut)
def undo_scan(festival: Festival, id: int, fields: undoing.UndoFields) -> ScanOut:
    """Undo a scan.

    Whoever made it needs no reason within the festival's `undo_window_seconds`.
    """
    scan, actor = log.get_scan(festival, id), current_actor()
    undoing.undo(festival, scan, fields, Operator(actor.user_id), clock.now(), actor.may(Permission.MANAGE_SCANS))
    return _present([scan])[0]


@blueprint.post("/scans/<int:id>/override")
@requires(Permission.SCAN)
@blueprint.input(overriding.OverrideFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def override_scan(festival: Festival, id: int, fields: overriding.OverrideFields) -> ScanAnswer:
    """Turn a refusal into a grant, as a new scan.

    It takes a supervisor: the caller, or the person whose code is `supervisor`. An unknown or dead code, a blocked
    person and a refusal that has been overridden are 409 `cannot_override`.
    """
    refused = log.get_scan(festival, id)
    if refused.checkpoint_id not in setups_of(festival):
        raise conflict("cannot_override", _("The checkpoint has been changed since. Scan again."))
    scan_session = scan_sessions.of_user(festival, refused.checkpoint_id, current_actor().user_id)
    return scan_session.override_scan(refused, fields, clock.now())


@blueprint.get("/loans")
@requires(Permission.VIEW_SCANS)
@blueprint.input(loans.LoanQuery, location="query", arg_name="query")
@blueprint.output(list_of(LoanOut))
def list_loans(festival: Festival, query: loans.LoanQuery) -> dict[str, Any]:
    """Who has what: one row for each returnable unit that is out, the earliest due first."""
    page = page_of(loans.find_loans(festival, query, clock.now()), query)
    return listed(page, page.rows)
