"""Cursors, and who has changed since one."""

import re
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ColumnElement, bindparam, delete, func, select, text

from portal.core.db.database import db, is_sqlite
from portal.core.db.prepared import Prepared
from portal.core.db.work import unit_of_work
from portal.offline.models import Change, Topic
from portal.participants.models import Participant

REACH = 250_000  # A cursor that is more changes behind than this gets everything, which by then costs no more.

_FORGOTTEN_AT_ONCE = 25_000
_NEWEST = Prepared(select(func.max(Change.id)))
_OLDEST_RUNNING = text("SELECT CAST(CAST(pg_snapshot_xmin(pg_current_snapshot()) AS text) AS bigint)")
_CHANGED = select(Change.participant_id).where(Change.topic.in_(bindparam("topics", expanding=True)))
_WRITTEN = re.compile(r"([\w-]+)\.([0-9]{1,18})\.([0-9]{1,18})")


class Cursor(NamedTuple):
    view: str  # What the bundle was made under. If that differs, the cursor is stale.
    change_id: int
    writer: int  # On PostgreSQL, every transaction before this one had ended.

    def __str__(self) -> str:
        return f"{self.view}.{self.change_id}.{self.writer}"


def cursor_now(view: str) -> Cursor:
    """Returns a cursor for this moment.

    Take it before reading the data: what changes in between is then sent twice rather than never.
    """
    writer = 0 if is_sqlite() else db.session.execute(_OLDEST_RUNNING).scalar_one()
    return Cursor(view, _NEWEST.first({})[0] or 0, writer)


def changed_since(since: str | None, now: Cursor, festival_id: int, topics: Collection[Topic]) -> list[int] | None:
    """Returns the ids of the participants who have changed, or None if the cursor is of no use."""
    if (later := _later_than(since, now)) is None:
        return None
    # The festival is compared here, lest the planner start from all of its people rather than from the few changes.
    query = select(Participant.id, Participant.festival_id).where(Participant.id.in_(_CHANGED.where(later)))
    rows = db.session.connection().execute(query, {"topics": [int(topic) for topic in topics]})
    return sorted(row.id for row in rows if row.festival_id == festival_id)


def has_anyone_changed(since: str, now: Cursor, festival_id: int) -> bool:
    """Tells whether anyone's details, credentials or entitlements changed.

    If the cursor is of no use, they may have.
    """
    if (later := _later_than(since, now)) is None:
        return True
    theirs = select(Participant.festival_id).where(Participant.id == Change.participant_id).scalar_subquery()
    query = select(Change.id).where(later, Change.topic == int(Topic.PERSON), theirs == festival_id)
    return db.session.scalar(query.limit(1)) is not None


def _later_than(since: str | None, now: Cursor) -> ColumnElement[bool] | None:
    parts = _WRITTEN.fullmatch(since or "")
    if parts is None:
        return None
    then = Cursor(parts[1], int(parts[2]), int(parts[3]))
    if then.view != now.view or then.writer > now.writer or not 0 <= now.change_id - then.change_id <= REACH:
        return None
    return Change.id > then.change_id if is_sqlite() else Change.writer >= then.writer


def forget_old() -> None:
    """Removes the recorded changes that are too old for a device to ask for.

    It commits a slice at a time, since gates wait while this writes.
    """
    oldest, kept_from = db.session.scalar(select(func.min(Change.id))) or 0, (_NEWEST.first({})[0] or 0) - 2 * REACH
    for start in range(oldest, kept_from, _FORGOTTEN_AT_ONCE):
        with unit_of_work():
            db.session.execute(delete(Change).where(Change.id < min(start + _FORGOTTEN_AT_ONCE, kept_from)))
