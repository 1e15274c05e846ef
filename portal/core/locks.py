"""Locks that last until the unit of work ends. Take them before reading what a decision rests on.

PostgreSQL locks the rows. To avoid deadlocks, lock in this order: festival, participants, then items or zones.
SQLite has one lock, for all writing.
"""

from collections.abc import Iterable

from sqlalchemy import select

from portal.core import sqlite
from portal.core.database import Record, batches, current_connection


def begin_writing() -> bool:
    """Takes SQLite's lock, and says whether it did. On PostgreSQL the next statement must lock its own rows."""
    driver = current_connection().connection.driver_connection
    if isinstance(driver, sqlite.Connection):
        driver.begin_writing()
    return isinstance(driver, sqlite.Connection)


def lock(model: type[Record], ids: Iterable[int], shared: bool = False) -> None:
    if begin_writing():
        return
    for batch in batches(sorted(ids)):
        rows = select(model.id).where(model.id.in_(batch)).order_by(model.id)
        # FOR NO KEY UPDATE, unlike FOR UPDATE, lets others insert rows that refer to these.
        current_connection().execute(rows.with_for_update(read=shared, key_share=not shared))
