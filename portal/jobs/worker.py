"""An RQ worker, with the outbox's sweep beside it."""

import logging
import threading
import time
from collections.abc import Sequence

from flask import Flask
from redis import Redis, RedisError
from rq import SimpleWorker

from portal.core import files
from portal.core.idempotency import remove_old_answers
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import announce_worker, queue_of
from portal.core.outbox.sweep import sweep
from portal.core.redis import current_link
from portal.core.work import unit_of_work
from portal.webhooks import deliveries, waking

SWEEP_SECONDS = 2
_TIDY_EVERY_SWEEPS = 1800

logger = logging.getLogger(__name__)


def work(app: Flask, lanes: Sequence[Lane] = tuple(Lane)) -> None:
    """Until told to stop. Jobs run in this process: a fork would cost each one its loaded fonts and caches."""
    threading.Thread(target=_keep_sweeping, args=(app, lanes), daemon=True).start()
    with app.app_context():
        client = Redis.from_url(current_link().url)
        _wait_for(client)
        queues = [queue_of(lane, client) for lane in lanes]
        SimpleWorker(queues, connection=client, serializer="json").work(logging_level="WARNING")


def _wait_for(client: Redis) -> None:
    warned = False
    while True:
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
    sweeps = 0
    while True:
        try:
            with app.app_context():
                for lane in lanes:
                    announce_worker(lane)
                sweep()
                waking.wake_those_due()
                if sweeps % _TIDY_EVERY_SWEEPS == 0:
                    _tidy()
        except Exception:
            logger.exception("The sweep failed, and will be tried again")
        sweeps += 1
        time.sleep(SWEEP_SECONDS)


def _tidy() -> None:
    files.remove_expired()
    deliveries.remove_old()
    with unit_of_work():
        remove_old_answers()
