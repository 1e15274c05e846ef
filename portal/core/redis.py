"""The connection to Redis. Nothing in Redis is the only copy, so callers go on without it when it is down."""

import hashlib
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from flask import current_app
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.retry import Retry

from portal.core.settings import Settings

T = TypeVar("T")

LEAST_VERSION = (6, 2)
_LONGEST_SOCKET_PATH = 100
_TIMEOUT_SECONDS = 0.5
_PAUSE_SECONDS = 2


def embedded_socket(settings: Settings) -> Path:
    path = settings.data_dir / "run/redis.sock"
    if len(bytes(path)) <= _LONGEST_SOCKET_PATH:
        return path
    folder = f"stagedoor-{os.getuid()}-{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    return Path(tempfile.gettempdir(), folder, "redis.sock")


def url_of(settings: Settings) -> str:
    return settings.redis_url or f"unix://{embedded_socket(settings)}"


class RedisConnection:
    """After a failure it leaves Redis alone for a moment, so that a hanging Redis does not slow every scan."""

    def __init__(self, settings: Settings) -> None:
        self.url = url_of(settings)
        self.client = Redis.from_url(
            self.url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
        )
        self._paused_until = 0.0
        self._idle: dict[int, list[Any]] = defaultdict(list)  # By process, as no connection may cross a fork.

    def attempt(self, action: Callable[[Redis], T], otherwise: T) -> T:
        if time.monotonic() < self._paused_until:
            return otherwise
        try:
            return action(self.client)
        except (RedisError, OSError):
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            return otherwise

    def command(self, *words: str | int) -> Any:
        """Sends one command, and returns its plain answer or None. For scans: the client costs twice as much."""
        return self.attempt(lambda _client: self._send(words), otherwise=None)

    def _send(self, words: tuple[str | int, ...]) -> Any:
        idle, pool = self._idle[os.getpid()], self.client.connection_pool
        try:
            connection = idle.pop()
        except IndexError:
            connection = pool.connection_class(**pool.connection_kwargs)

        def exchange() -> Any:
            connection.send_command(*words, check_health=False)
            return connection.read_response()

        try:
            return exchange()
        except RedisConnectionError:  # Redis has closed it while it was idle. Sending connects again.
            return exchange()
        finally:
            idle.append(connection)


def current_redis() -> RedisConnection:
    redis: RedisConnection = current_app.extensions["redis"]
    return redis
