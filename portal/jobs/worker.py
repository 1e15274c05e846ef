"""An RQ worker, with the outbox's sweep beside it."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from types import FrameType
from typing import Any

from flask import Flask
from redis import Redis, RedisError
from rq import Queue, SimpleWorker
from rq.job import Job
from rq.timeouts import TimerDeathPenalty

from portal.core import pulse, threads, wiring
from portal.core.db import sqlite
from portal.core.http.failures import is_outage
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Periodic, stopping
from portal.core.outbox.sending import announce_worker, queue_of
from portal.core.outbox.sweep import sweep
from portal.core.redis import current_redis

SWEEP_SECONDS = 2
_ASK_AGAIN_SECONDS = 5
_GIVE_UP_SECONDS = _ASK_AGAIN_SECONDS + 10
_HANGS_SECONDS, _JOB_HANGS_SECONDS = 60, 1800
_MAIL_GRACE_SECONDS = 4

logger = logging.getLogger(__name__)


_in_a_job = threading.Event()
_sending = {lane: threading.Lock() for lane in (Lane.MAIL, Lane.PHONES)}


class _Worker(SimpleWorker):
    max_connection_wait_time = 2.0  # RQ's own grows to a minute, for which jobs would wait after Redis is back.
    was_told_to_stop = False

    @property
    def dequeue_timeout(self) -> int:
        """RQ's own is minutes, for which a Redis that has gone silent would pass for an empty queue."""
        return _ASK_AGAIN_SECONDS

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.was_told_to_stop = True
        with suppress(RedisError):  # This runs in the middle of a job, which must not fail because Redis has stopped.
            super().request_stop(signum, frame)  # type: ignore[no-untyped-call]

    def subscribe(self) -> None:
        """We send RQ no commands, and its listening thread would outlive a worker that lost Redis."""

    def heartbeat(self, *arguments: Any, **options: Any) -> None:
        pulse.note_progress()
        super().heartbeat(*arguments, **options)


class _MainWorker(_Worker):
    def execute_job(self, job: Job, queue: Queue) -> None:
        _in_a_job.set()
        try:
            super().execute_job(job, queue)
        finally:
            pulse.note_progress()
            _in_a_job.clear()


class _SendingWorker(_Worker):
    """Runs on a thread, where there are no signals. Sending is mostly waiting, which needs no process."""

    death_penalty_class = TimerDeathPenalty

    def _install_signal_handlers(self) -> None:
        pass

    def execute_job(self, job: Job, queue: Queue) -> None:
        with _sending[Lane(queue.name.rpartition("-")[2])]:
            super().execute_job(job, queue)


def work(app: Flask, lanes: Sequence[Lane]) -> None:
    """Runs jobs until told to stop, in this process: a fork would cost each one its loaded fonts and caches.

    It takes them one at a time, from the first of the lanes that has one. Mail has a thread of its own, and
    so has what goes to phones.
    """
    lanes = [*lanes, Lane.PHONES] if Lane.MAIL in lanes else lanes
    sqlite.tune_for_bulk_work()
    threads.take_short_turns()
    pulse.note_progress()
    threading.Thread(target=_keep_beating, daemon=True).start()
    threading.Thread(target=_keep_sweeping, args=(app, lanes), daemon=True).start()
    own = [lane for lane in lanes if lane not in _sending] or [Lane.MAIL]
    for lane in set(lanes).difference(own):
        threading.Thread(target=_keep_working, args=(app, partial(_send, lane=lane)), name=lane, daemon=True).start()
    try:
        _keep_working(app, partial(_work_until_stopped, lanes=own))
    finally:
        stopping.set()
        until = time.monotonic() + _MAIL_GRACE_SECONDS
        for sending in _sending.values():
            sending.acquire(timeout=max(0, until - time.monotonic()))


def _keep_working(app: Flask, work_with: Callable[[Redis], None]) -> None:
    with app.app_context():
        client = _connect()
        while True:  # RQ gives up if Redis fails at any moment but while it waits for a job.
            _wait_for(client)
            with suppress(RedisError):
                work_with(client)
            time.sleep(1)


def _send(client: Redis, lane: Lane) -> None:
    _SendingWorker([queue_of(lane, client)], connection=client, serializer="json").work(logging_level="WARNING")


def _keep_beating() -> None:
    while True:
        if pulse.seconds_without_progress() < (_JOB_HANGS_SECONDS if _in_a_job.is_set() else _HANGS_SECONDS):
            pulse.beat()
        time.sleep(pulse.SECONDS)


def _connect() -> Redis:
    """A read must outlast the wait for a job. RQ sees to that only for connections that are opened after it starts."""
    return Redis.from_url(current_redis().url, socket_timeout=_GIVE_UP_SECONDS)


def _work_until_stopped(client: Redis, lanes: Sequence[Lane]) -> None:
    worker = _MainWorker([queue_of(lane, client) for lane in lanes], connection=client, serializer="json")
    try:
        worker.work(logging_level="WARNING")
    finally:
        if worker.was_told_to_stop:
            raise SystemExit
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)


def _wait_for(client: Redis) -> None:
    warned = False
    while True:
        pulse.note_progress()
        try:
            client.ping()
        except RedisError as error:
            if not warned:
                logger.warning("Waiting for Redis: %s", error)
            warned = True
            time.sleep(1)
        else:
            return


def _keep_sweeping(app: Flask, lanes: Sequence[Lane]) -> None:
    sweeps, is_out = 0, False
    while True:
        try:
            with app.app_context():
                for lane in lanes:
                    announce_worker(lane)
                sweep()
                for periodic in wiring.declared(Periodic):
                    if sweeps % max(1, periodic.every.total_seconds() // SWEEP_SECONDS) == 0:
                        periodic.run()
            is_out = False
        except Exception as error:
            if not is_outage(error):
                logger.exception("The sweep failed, and will be tried again")
            elif not is_out:
                logger.warning("Waiting for the database: %s", error)
            is_out = is_outage(error)
        sweeps += 1
        time.sleep(SWEEP_SECONDS)
