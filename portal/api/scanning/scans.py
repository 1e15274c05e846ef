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
from portal.engine.enums import Action, Colour, Reason, Result
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.scanning import loans, log, overriding, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import get_setup
from portal.scanning.models import Scan
from portal.scanning.recording import record_scan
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


def _present(scans: Sequence[Scan]) -> list[ScanOut]:
    shown = {scan.id: ScanOut.model_validate(scan) for scan in scans}
    for scan_id, undo in log.undos_of(scans).items():
        shown[scan_id].undone_at, shown[scan_id].undo_reason = undo.undone_at, undo.reason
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
    return record_scan(festival, get_setup(festival, id), fields, Operator(current_actor().user_id), clock.now())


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
    refused, actor = log.get_scan(festival, id), current_actor()
    setup, is_supervisor = get_setup(festival, refused.checkpoint_id), actor.may(Permission.OVERRIDE_SCANS)
    return overriding.override(festival, setup, refused, fields, Operator(actor.user_id), clock.now(), is_supervisor)


@blueprint.get("/loans")
@requires(Permission.VIEW_SCANS)
@blueprint.input(loans.LoanQuery, location="query", arg_name="query")
@blueprint.output(list_of(LoanOut))
def list_loans(festival: Festival, query: loans.LoanQuery) -> dict[str, Any]:
    """Who has what: one row for each returnable unit that is out, the earliest due first."""
    page = page_of(loans.find_loans(festival, query, clock.now()), query)
    return listed(page, page.rows)
