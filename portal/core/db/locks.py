"""Locks that last until the unit of work ends. Take them before reading what a decision rests on.

PostgreSQL locks the rows. To avoid deadlocks, lock in this order: festival; group, form or shift; participants;
items or zones; and the zones' tallies last.
SQLite has one lock, for all writing.
"""

from collections.abc import Iterable
from functools import cache

from sqlalchemy import ARRAY, BigInteger, any_, bindparam, func, select

from portal.core.db import sqlite
from portal.core.db.database import Record, current_connection
from portal.core.db.prepared import Prepared


def begin_writing() -> bool:
    """Takes SQLite's lock, and says whether it did. On PostgreSQL the next statement must lock its own rows."""
    driver = current_connection().connection.driver_connection
    if isinstance(driver, sqlite.Connection):
        driver.begin_writing()
    return isinstance(driver, sqlite.Connection)


def has_written() -> bool:
    """Tells whether this unit of work has locked or changed anything."""
    connection = current_connection()
    if isinstance(driver := connection.connection.driver_connection, sqlite.Connection):
        return driver.in_transaction
    return connection.scalar(select(func.txid_current_if_assigned())) is not None


def lock(model: type[Record], ids: Iterable[int], shared: bool = False) -> None:
    # FOR NO KEY UPDATE, unlike FOR UPDATE, lets others insert rows that refer to these.
    _lock(model, ids, read=shared, key_share=not shared)


def lock_to_delete(model: type[Record], ids: Iterable[int]) -> None:
    """Waits for all that is about to refer to these records, and lets nothing more refer to them."""
    _lock(model, ids, read=False, key_share=False)


def lock_against_deletion(model: type[Record], ids: Iterable[int]) -> None:
    """Takes the weakest lock, which only `lock_to_delete` waits for."""
    _lock(model, ids, read=True, key_share=True)


def _lock(model: type[Record], ids: Iterable[int], read: bool, key_share: bool) -> None:
    if not begin_writing() and (wanted := list(ids)):
        _locking(model, read, key_share).all({"ids": wanted})


@cache
def _locking(model: type[Record], read: bool, key_share: bool) -> Prepared:
    rows = select(model.id).where(model.id == any_(bindparam("ids", type_=ARRAY(BigInteger)))).order_by(model.id)
    return Prepared(rows.with_for_update(read=read, key_share=key_share))
