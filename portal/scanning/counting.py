"""Counts the scans that match a filter, without reading the whole log again for every page of it.

A scan never changes, so a count of the older ones stays true, and only the newer ones are counted again.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache

from sqlalchemy import ColumnElement, FromClause, func, select

from portal.core.db.database import db
from portal.scanning.models import Scan

Conditions = Callable[[FromClause], Sequence[ColumnElement[bool]]]

UNSETTLED = 5000  # PostgreSQL does not commit ids in order, so this many of the newest are always counted again.
_ROW_COST = 10  # In entries of an index. Far enough behind, counting from the start is the faster way.
_LOG = Scan.table()


def count_scans(conditions: Conditions, key: Hashable) -> int:
    """Counts scans, remembering the count of the older ones.

    The conditions look only at the scans' own columns. Equal keys must mean equal conditions, in one database.
    """
    newest = db.session.scalar(select(func.max(Scan.id))) or 0
    if newest <= UNSETTLED:
        return _count(_LOG, *conditions(_LOG))
    known, settled = _memory(key), newest - UNSETTLED
    up_to, older = known[0]
    if not up_to or not 0 <= settled - up_to <= newest / _ROW_COST:
        known[0] = up_to, older = settled, _count(_LOG, *conditions(_LOG), _LOG.c.id + 0 <= settled)
    elif settled - up_to >= UNSETTLED:
        known[0] = up_to, older = settled, older + _between(conditions, up_to, settled)
    return older + _between(conditions, up_to, newest)


@lru_cache(maxsize=256)
def _memory(key: Hashable) -> list[tuple[int, int]]:
    """An id, and how many scans up to it match. They are replaced as a pair, since threads share them."""
    return [(0, 0)]


def _between(conditions: Conditions, after: int, up_to: int) -> int:
    # The limit stops the planner from merging the two queries, and so from starting at an index of the whole log.
    rows = select(_LOG).where(Scan.id > after, Scan.id <= up_to).limit(up_to - after).subquery()
    return _count(rows, *conditions(rows))


def _count(rows: FromClause, *conditions: ColumnElement[bool]) -> int:
    return db.session.scalar(select(func.count()).select_from(rows).where(*conditions)) or 0
