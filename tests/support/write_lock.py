"""Counts what is done each time that SQLite's write lock is held, which is what every gate waits for."""

import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass
from unittest.mock import patch

from portal.core.db import sqlite


@dataclass
class Hold:
    statements: int = 0
    cpu_seconds: float = 0


@contextmanager
def holds_of_the_write_lock():
    """Yields a list that gets one `Hold` for each transaction of this thread. Many rows at once are one statement."""
    holds, ours = [], threading.get_ident()

    def counting(run):
        def counted(cursor, *arguments):
            outcome = run(cursor, *arguments)
            if cursor.connection.in_transaction and threading.get_ident() == ours:
                holds[-1].statements += 1
            return outcome

        return counted

    def begin(connection, begin_writing=sqlite.Connection.begin_writing):
        if not connection.in_transaction and threading.get_ident() == ours:
            holds.append(Hold(cpu_seconds=-time.thread_time()))
        begin_writing(connection)

    def ending(end):
        def ended(connection):
            was_writing = connection.in_transaction and threading.get_ident() == ours
            end(connection)
            if was_writing:
                holds[-1].cpu_seconds += time.thread_time()

        return ended

    cursor, connection = sqlite.Cursor, sqlite.Connection
    with (
        patch.multiple(cursor, execute=counting(cursor.execute), executemany=counting(cursor.executemany)),
        patch.multiple(
            connection, begin_writing=begin, commit=ending(connection.commit), rollback=ending(connection.rollback)
        ),
    ):
        yield holds
