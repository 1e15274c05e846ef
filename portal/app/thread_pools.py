"""A web process's threads, in pools by kind of request, so that no other kind can take those that scans need."""

import asyncio
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from queue import SimpleQueue
from typing import Any, TypeVar

from portal.core.http.body_limits import DEFAULT_BYTES

T = TypeVar("T")


@dataclass(frozen=True)
class Kind:
    name: str
    threads: int
    stuck_after_seconds: int
    routes: tuple[str, ...] = ()  # Patterns for a method and an endpoint.
    niceness: int = 0


GATES = Kind(
    "gates",
    threads=4,
    stuck_after_seconds=30,
    routes=(
        "POST api_scans.*",
        "POST *scan.result",
        "POST *scan.undo",
        "GET *scan.page",
        "GET *scan.search",
        "GET *scan.status",
        "GET *scan.photo",
        "* health.healthz",
    ),
)
# A hash takes 64 MiB and every core.
PASSWORDS = Kind(
    "passwords",
    threads=1,
    niceness=5,
    stuck_after_seconds=300,
    routes=(
        "POST accounts.login",
        "POST accounts.setup",
        "POST account.change_*",
        "POST joining.join",
        "POST passwords.reset",
        "POST second_factor.*",
        "POST team.reset_factor",
        "POST volunteer_accounts.join",
    ),
)
# Also every route that takes files.
FILES = Kind(
    "files",
    threads=2,
    stuck_after_seconds=1800,
    routes=("* *export*", "POST badge_templates.preview"),
)
PAGES = Kind("pages", threads=3, stuck_after_seconds=300)
KINDS = (GATES, PASSWORDS, FILES, PAGES)


def kind_of(method: str, endpoint: str, body_limit: int) -> Kind:
    for kind in KINDS:
        if any(fnmatchcase(f"{method} {endpoint}", pattern) for pattern in kind.routes):
            return kind
    return FILES if method == "POST" and body_limit > DEFAULT_BYTES else PAGES


class Pool:
    """Runs functions for an event loop. `run_in_executor` does the same, at a cost that shows in every scan."""

    def __init__(self, kind: Kind) -> None:
        self._kind, self._unfinished, self._moved_at = kind, 0, 0.0
        self._waiting: SimpleQueue[tuple[asyncio.Future[Any], Callable[..., Any], tuple[Any, ...]]] = SimpleQueue()
        self._threads = 0

    def run(self, function: Callable[..., T], *arguments: Any) -> "asyncio.Future[T]":
        outcome: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        if self._unfinished < self._kind.threads:
            self._moved_at = time.monotonic()
        self._unfinished += 1
        if self._threads < min(self._unfinished, self._kind.threads):
            self._threads += 1
            threading.Thread(target=self._work, name=self._kind.name, daemon=True).start()
        self._waiting.put((outcome, function, arguments))
        return outcome

    @property
    def is_stuck(self) -> bool:
        """Tells whether every thread has been busy with the same request for too long."""
        is_full = self._unfinished >= self._kind.threads
        return is_full and time.monotonic() - self._moved_at > self._kind.stuck_after_seconds

    def _work(self) -> None:
        if self._kind.niceness and sys.platform == "linux":  # Elsewhere it would hold for the whole process.
            with suppress(OSError):
                os.nice(self._kind.niceness)
        while True:
            self._do(*self._waiting.get())

    def _do(self, outcome: "asyncio.Future[Any]", function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        settle: Callable[[Any], None]
        try:
            settle, value = outcome.set_result, function(*arguments)
        except BaseException as error:
            settle, value = outcome.set_exception, error
        with suppress(RuntimeError):  # The server has stopped.
            outcome.get_loop().call_soon_threadsafe(self._finish, outcome, settle, value)

    def _finish(self, outcome: "asyncio.Future[Any]", settle: Callable[[Any], None], value: Any) -> None:
        self._unfinished -= 1
        self._moved_at = time.monotonic()
        if not outcome.cancelled():
            settle(value)
