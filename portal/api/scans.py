"""Scanning, and the scan log."""

from datetime import date, datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.access import requires, routes
from portal.api.shapes import Shape, list_of, listed
from portal.core import clock
from portal.engine.words import Action, Colour, Reason, Result
from portal.festivals.models import Festival
from portal.scanning import log
from portal.scanning.answers import ScanAnswer
from portal.scanning.models import Scan
from portal.scanning.recording import record_scan
from portal.scanning.requests import Operator, ScanFields
from portal.scanning.stations import get_station

blueprint = routes("Scans")


class ScanOut(Shape):
    id: int
    checkpoint_id: int
    participant_id: int | None
    credential_id: int | None
    user_id: int | None
    device_id: str | None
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


@blueprint.post("/checkpoints/<int:id>/scan")
@requires(Permission.SCAN)
@blueprint.input(ScanFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def scan(festival: Festival, id: int, fields: ScanFields) -> ScanAnswer:
    """Scan a code.

    A refusal is a 200 too, with `result` set to `denied`.
    """
    return record_scan(festival, get_station(festival, id), fields, Operator(current_actor().user_id), clock.now())


@blueprint.get("/scans")
@requires(Permission.VIEW_SCANS)
@blueprint.input(log.ScanQuery, location="query", arg_name="query")
@blueprint.output(list_of(ScanOut))
def list_scans(festival: Festival, query: log.ScanQuery) -> dict[str, Any]:
    page = log.find_scans(festival, query)
    return listed(page, page.rows)


@blueprint.get("/scans/<int:id>")
@requires(Permission.VIEW_SCANS)
@blueprint.output(ScanOut)
def read_scan(festival: Festival, id: int) -> Scan:
    return log.get_scan(festival, id)
