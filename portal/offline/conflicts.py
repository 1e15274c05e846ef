"""Listing conflicts, and marking them as seen."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import Field
from sqlalchemy import select, update

from portal.core.db.database import db
from portal.core.db.paging import Orders, Page, Paging, count, paginate
from portal.festivals.models import Festival
from portal.offline.models import Conflict
from portal.scanning.models import Scan

_ORDERS: Orders = {"id": Conflict.id, "created_at": Conflict.created_at}
_OPEN = Conflict.seen_at.is_(None)


class ConflictQuery(Paging):
    seen: bool | None = Field(None, description="Whether an organiser has marked it as seen.")


def find_conflicts(festival: Festival, query: ConflictQuery) -> Page[Conflict]:
    matching = Conflict.of(festival.id)
    if query.seen is not None:
        matching = matching.where(~_OPEN if query.seen else _OPEN)
    return paginate(matching, query, _ORDERS, default_sort="-id")


def count_open(festival: Festival) -> int:
    return count(Conflict.of(festival.id).where(_OPEN))


def mark_seen(conflict: Conflict, user_id: int, now: datetime) -> Conflict:
    if conflict.seen_at is None:
        conflict.seen_at, conflict.seen_by_id = now, user_id
    return conflict


def mark_all_seen(festival: Festival, newest_id: int, user_id: int, now: datetime) -> None:
    """Marks conflicts as seen, up to the newest that was on the page: one that arrived since has not been seen."""
    shown = update(Conflict).where(Conflict.festival_id == festival.id, Conflict.id <= newest_id, _OPEN)
    db.session.execute(shown.values(seen_at=now, seen_by_id=user_id))


def scans_in(conflicts: Sequence[Conflict]) -> dict[int, Scan]:
    ids = {scan_id for conflict in conflicts for scan_id in (conflict.scan_id, conflict.other_scan_id)}
    return {scan.id: scan for scan in db.session.scalars(select(Scan).where(Scan.id.in_(ids)))}
