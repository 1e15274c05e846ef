"""Counts the statements that run each time SQLite's write lock is held, which is what every gate waits for."""

import threading
from contextlib import contextmanager
from unittest.mock import patch

from portal.core.db.sqlite import Connection, Cursor


@contextmanager
def statements_under_the_lock():
    """Yields a list that gets a count for each transaction of this thread. Many rows at once are one statement."""
    counts, ours, begin_writing = [], threading.get_ident(), Connection.begin_writing

    def begin(connection):
        if not connection.in_transaction and threading.get_ident() == ours:
            counts.append(0)
        begin_writing(connection)

    def counting(run):
        def counted(cursor, *arguments):
            outcome = run(cursor, *arguments)
            if cursor.connection.in_transaction and threading.get_ident() == ours:
                counts[-1] += 1
            return outcome

        return counted

    with (
        patch.multiple(Cursor, execute=counting(Cursor.execute), executemany=counting(Cursor.executemany)),
        patch.object(Connection, "begin_writing", begin),
    ):
        yield counts
