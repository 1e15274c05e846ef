"""Counts requests and scans in each process, and adds them up in Redis for all processes and machines."""

import threading
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from flask import Flask, current_app
from redis import Redis

from portal.core.db import work
from portal.core.events import Event
from portal.core.redis import RedisConnection
from portal.core.settings import Settings

BUCKETS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)  # Seconds.

_KEY = "stagedoor:tallies"
_EVERY_SECONDS = 2
_RESULTS = {Event.SCAN_GRANTED: "granted", Event.SCAN_DENIED: "denied"}

Counts = dict[tuple[str, ...], float]


class Counters:
    """No request waits for Redis: a thread sends the counts, and keeps them while Redis is down."""

    def __init__(self, settings: Settings) -> None:
        self._redis = RedisConnection(settings)  # Its own, so that its failures do not pause the rate limits.
        self._unsent: Counts = defaultdict(float)
        self._lock = threading.Lock()
        self._is_sending = False

    def count_request(self, method: str, route: str, status: str, seconds: float) -> None:
        with self._lock:
            self._unsent["requests", method, route, status, str(bisect_left(BUCKETS, seconds))] += 1
            self._unsent["seconds", method, route] += seconds
            if not self._is_sending:  # Only now, as a server may fork after it has made the application.
                self._is_sending = True
                threading.Thread(target=self._keep_sending, daemon=True).start()

    def count_scans(self, result: str, number: int) -> None:
        with self._lock:
            self._unsent["scans", result] += number

    def totals(self) -> Counts | None:
        """Returns the counts of all processes, or None while Redis is down."""
        self._send()
        stored = self._redis.attempt(lambda client: client.hgetall(_KEY), otherwise=None)
        if stored is None:
            return None
        return {tuple(_text(name).split("\t")): float(value) for name, value in stored.items()}

    def _keep_sending(self) -> None:
        while True:
            time.sleep(_EVERY_SECONDS)
            self._send()

    def _send(self) -> None:
        with self._lock:
            counts, self._unsent = self._unsent, defaultdict(float)
        if counts and not self._redis.attempt(partial(_add, counts), otherwise=False):
            with self._lock:
                for name, amount in counts.items():
                    self._unsent[name] += amount


def init_app(app: Flask, settings: Settings) -> None:
    """Starts counting if there is a metrics token. With no token nobody can read the counts, so none are kept."""
    app.extensions["counters"] = Counters(settings) if settings.metrics_token else None


def current_counters() -> Counters | None:
    counters: Counters | None = current_app.extensions["counters"]
    return counters


def count_scans(_festival_id: int, event: Event, subjects: Iterable[Any]) -> None:
    """Counts granted and denied scans for `/metrics`, once they are committed."""
    if (result := _RESULTS.get(event)) and (counters := current_counters()):
        work.after_commit(partial(counters.count_scans, result, len(list(subjects))))


def _add(counts: Counts, client: Redis) -> bool:
    with client.pipeline() as together:
        for name, amount in counts.items():
            together.hincrbyfloat(_KEY, "\t".join(name), amount)
        together.execute()
    return True


def _text(name: bytes | str) -> str:
    return name.decode() if isinstance(name, bytes) else name
