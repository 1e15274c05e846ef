"""SQLite's write lock, which one thread of all processes holds at a time, and which wakes the next at once.

Threads first queue within their process, so that only one of each waits for the file's lock, and processes alternate.
Otherwise the lock often goes to a thread that then waits for the GIL, while the last one sends its answer.
"""

import fcntl
import os
import threading

_queues: dict[str, threading.Lock] = {}
_thread = threading.local()
os.register_at_fork(after_in_child=_queues.clear)


class WriteLock:
    def __init__(self, path: str) -> None:
        self._path, self._file = path, os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
        self._held: threading.Lock | None = None
        self._holder: int | None = None

    def acquire(self) -> None:
        if self._held:
            return
        last: WriteLock | None = getattr(_thread, "lock", None)
        if last and last._held and last._holder == threading.get_ident():
            raise RuntimeError("This thread is already writing through another connection, and would wait for ever.")
        queue = _queues.setdefault(self._path, threading.Lock())
        queue.acquire()
        self._held, self._holder, _thread.lock = queue, threading.get_ident(), self
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX)
        except BaseException:
            self.release()
            raise

    def release(self) -> None:
        if queue := self._held:
            self._held = None
            fcntl.flock(self._file, fcntl.LOCK_UN)
            queue.release()

    def close(self) -> None:
        self.release()
        if self._file >= 0:
            os.close(self._file)
            self._file = -1
