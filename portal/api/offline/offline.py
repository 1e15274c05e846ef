"""Offline bundles, sync and conflicts."""

from datetime import datetime
from typing import Any

from flask import Response
from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, Stamped, list_of, listed
from portal.core import clock
from portal.core.fields import Fields
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.offline import bundles, conflicts, handing_in, sync
from portal.offline.models import Conflict, ConflictKind
from portal.offline.uploads import Receipts, SyncFields
from portal.scanning import scan_sessions

blueprint = routes("Offline")


class BundleQuery(Fields):
    since: str | None = Field(None, description="An earlier bundle's `cursor`. An unknown or stale one gets everyone.")


class BundleOut(Shape):
    """Also holds the checkpoint's set-up, which the manual's page on offline scanning describes."""

    generated_at: datetime
    valid_until: datetime
    cursor: str
    whole: bool = Field(description="True if it replaces all that the device has, false if it holds changes.")
    participants: list[dict[str, Any]]
    removed: list[dict[str, Any]] = Field(description="Deleted people: no name, but their revoked credentials.")
    allowances: list[list[dict[str, Any]]] = Field(description="What each holding's `allowances` is an index into.")
    shifts: list[dict[str, Any]] = Field(description="What each participant's `shifts` are indexes into.")


class ConflictOut(Stamped):
    scan_id: int
    other_scan_id: int | None
    kind: ConflictKind
    reason: str
    message: str = Field(description="What the server would have said.")
    seen_at: datetime | None
    seen_by_id: int | None


@blueprint.get("/checkpoints/<int:id>/offline-bundle")
@requires(Permission.SCAN)
@blueprint.input(BundleQuery, location="query", arg_name="query")
@blueprint.output(BundleOut)
def read_bundle(festival: Festival, id: int, query: BundleQuery) -> Response:
    """All that a device needs to decide scans by itself.

    Send `Accept-Encoding: gzip` to have it compressed.
    """
    return bundles.send_bundle(scan_sessions.of_user(festival, id, current_actor().user_id), query.since, clock.now())


@blueprint.post("/checkpoints/<int:id>/sync")
@allowed_when_closed
@requires(Permission.SCAN)
@blueprint.input(SyncFields, arg_name="fields")
@blueprint.output(Receipts)
def sync_scans(festival: Festival, id: int, fields: SyncFields) -> Receipts:
    """Hand in scans that a device decided by itself. A repeat is harmless, and the checkpoint may be deleted."""
    return sync.sync(handing_in.of_user(festival, id, current_actor().user_id), fields, clock.now())


@blueprint.get("/conflicts")
@requires(Permission.VIEW_SCANS)
@blueprint.input(conflicts.ConflictQuery, location="query", arg_name="query")
@blueprint.output(list_of(ConflictOut))
def list_conflicts(festival: Festival, query: conflicts.ConflictQuery) -> dict[str, Any]:
    page = conflicts.find_conflicts(festival, query)
    return listed(page, page.rows)


@blueprint.post("/conflicts/<int:id>/seen")
@allowed_when_closed
@requires(Permission.MANAGE_SCANS)
@blueprint.output(ConflictOut)
def mark_conflict_seen(festival: Festival, id: int) -> Conflict:
    return conflicts.mark_seen(Conflict.get(festival.id, id), current_actor().user_id, clock.now())
