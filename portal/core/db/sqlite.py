"""Makes SQLite behave like PostgreSQL's default: reads see the latest commit, and writers wait their turn.

A transaction begins at the first statement that writes, with BEGIN IMMEDIATE once it has the write lock. SQLite's own
busy handler polls with growing sleeps, so under load some writers would wait far too long.
"""

import sqlite3
from typing import Any, Self

from portal.core.db.write_lock import WriteLock

LEAST_VERSION = (3, 35)  # The first with RETURNING.
_READS = ("SELECT", "PRAGMA", "EXPLAIN", "VACUUM")
_PRAGMAS = [
    "synchronous = FULL",
    "fullfsync = ON",  # On macOS a plain fsync leaves the data in the drive's cache.
    "foreign_keys = ON",
    "secure_delete = ON",  # Or an erased person's text would stay in the file.
    "temp_store = MEMORY",
    "journal_size_limit = 67108864",
    # Checkpoints must stay inside a commit, and so inside our lock: before SQLite 3.51.3, one that runs beside another
    # connection's write can corrupt the database (the "WAL-reset bug").
    "wal_autocheckpoint = 2000",
]


def why_too_old() -> str | None:
    if sqlite3.sqlite_version_info >= LEAST_VERSION:
        return None
    has, needs = (".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, LEAST_VERSION))
    return (
        f"Stagedoor needs SQLite {needs} or newer, and this Python has {has}. Use a Python that brings its own, "
        "such as one from `uv python install`, or set STAGEDOOR_DATABASE_URL to use PostgreSQL."
    )


def tune_for_bulk_work() -> None:
    """Gives this process's later connections a larger cache.

    A batch changes more pages than SQLite's own 2 MB hold, and the next changes many of them again. While gates scan,
    their commits keep the checkpoints as short as ever.
    """
    _PRAGMAS.extend(["cache_size = -32000", "wal_autocheckpoint = 15000"])


class Connection(sqlite3.Connection):
    def __init__(self, database: str, *args: Any, **kwargs: Any) -> None:
        if why := why_too_old():
            raise sqlite3.OperationalError(why)
        kwargs.update(isolation_level=None, timeout=30)
        super().__init__(database, *args, **kwargs)
        self._write_lock = WriteLock(f"{database}.lock")
        for pragma in _PRAGMAS:
            self.execute(f"PRAGMA {pragma}")
        if self.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
            self._write_lock.acquire()
            try:
                self.execute("PRAGMA journal_mode = WAL")
            finally:
                self._write_lock.release()

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(factory or Cursor)

    def begin_writing(self) -> None:
        if self.in_transaction:
            return
        self._write_lock.acquire()
        try:
            self.execute("BEGIN IMMEDIATE")
        except BaseException:
            self._write_lock.release()
            raise

    def commit(self) -> None:
        super().commit()  # If this fails, a rollback follows and releases the lock.
        self._write_lock.release()

    def rollback(self) -> None:
        try:
            super().rollback()
        finally:
            self._write_lock.release()

    def close(self) -> None:
        super().close()
        self._write_lock.close()


class Cursor(sqlite3.Cursor):
    connection: Connection

    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        if not sql.lstrip().startswith(_READS):
            self.connection.begin_writing()
        return super().execute(sql, parameters)

    def executemany(self, sql: str, parameters: Any, /) -> Self:
        self.connection.begin_writing()
        return super().executemany(sql, parameters)
