"""The connection to Redis. Nothing in Redis is the only copy, so callers go on without it when it is down."""

import hashlib
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from flask import current_app
from redis import Redis, RedisError
from redis.backoff import NoBackoff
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

    def attempt(self, action: Callable[[Redis], T], otherwise: T) -> T:
        if time.monotonic() < self._paused_until:
            return otherwise
        try:
            return action(self.client)
        except (RedisError, OSError):
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            return otherwise


def current_redis() -> RedisConnection:
    redis: RedisConnection = current_app.extensions["redis"]
    return redis
