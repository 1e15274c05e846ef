"""Locks that last until the unit of work ends. Take them before reading what a decision rests on.

PostgreSQL locks the rows. To avoid deadlocks, lock in this order: festival, participants, then items or zones.
SQLite has one lock, for all writing.
"""

from collections.abc import Iterable
from functools import cache

from sqlalchemy import ARRAY, BigInteger, any_, bindparam, select

from portal.core.db import sqlite
from portal.core.db.database import Record, current_connection
from portal.core.db.prepared import Prepared


def begin_writing() -> bool:
    """Takes SQLite's lock, and says whether it did. On PostgreSQL the next statement must lock its own rows."""
    driver = current_connection().connection.driver_connection
    if isinstance(driver, sqlite.Connection):
        driver.begin_writing()
    return isinstance(driver, sqlite.Connection)


def lock(model: type[Record], ids: Iterable[int], shared: bool = False) -> None:
    if not begin_writing() and (wanted := list(ids)):
        _locking(model, shared).all({"ids": wanted})


@cache
def _locking(model: type[Record], shared: bool) -> Prepared:
    rows = select(model.id).where(model.id == any_(bindparam("ids", type_=ARRAY(BigInteger)))).order_by(model.id)
    # FOR NO KEY UPDATE, unlike FOR UPDATE, lets others insert rows that refer to these.
    return Prepared(rows.with_for_update(read=shared, key_share=not shared))
