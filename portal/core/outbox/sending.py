"""Writes jobs, and hands their ids to RQ once they are committed."""

import re
import secrets
from datetime import timedelta
from functools import partial
from typing import Any

from redis import Redis
from rq import Queue

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job, Lane
from portal.core.redis import current_redis

_RUNNER = "portal.jobs.runner.run_job"  # By name, as the doors lie above this layer.
_RQ_ID = re.compile(r"stagedoor-job-(\d+)")
_TIMEOUT_SECONDS = 6 * 3600
_WORKER_KEY = "stagedoor:worker:{lane}"
_WORKER_SILENCE_SECONDS = 15


def enqueue(kind: str, festival_id: int | None, payload: dict[str, Any], lane: Lane, exclusive: bool = False) -> Job:
    job = Job(kind=kind, festival_id=festival_id, payload=payload, lane=lane, exclusive=exclusive)
    job.author = audit.current_author()._asdict()
    db.session.add(job)
    db.session.flush()
    work.after_commit(partial(dispatch, job.id, lane))
    return job


def enqueue_later(kind: str, festival_id: int | None, payload: dict[str, Any], lane: Lane, wait: timedelta) -> None:
    """Queues a job for later. The sweep hands it to RQ when it is due."""
    db.session.add(Job(kind=kind, festival_id=festival_id, payload=payload, lane=lane, run_after=clock.now() + wait))


def dispatch(job_id: int, lane: Lane) -> None:
    """Hands a job to RQ. If Redis does not take it now, the sweep sends it later."""

    def send(client: Redis) -> None:
        queue_of(lane, client).enqueue_call(
            _RUNNER, (job_id,), job_id=rq_id(job_id), timeout=_TIMEOUT_SECONDS, result_ttl=0, failure_ttl=3600
        )

    current_redis().attempt(send, otherwise=None)


def queue_of(lane: Lane, client: Redis) -> Queue:
    return Queue(f"stagedoor-{lane}", connection=client, serializer="json")


def rq_id(job_id: int) -> str:
    """Makes an id for RQ. It is new each time, as RQ fails when two sweeps send the same one and a worker ends it."""
    return f"stagedoor-job-{job_id}-{secrets.token_hex(4)}"


def ids_in_redis(lane: Lane, client: Redis) -> list[int]:
    """Returns the ids of the jobs that wait in a lane's queue."""
    return [int(found[1]) for each in queue_of(lane, client).get_job_ids() if (found := _RQ_ID.match(each))]


def announce_worker(lane: Lane) -> None:
    key = _WORKER_KEY.format(lane=lane)
    current_redis().attempt(lambda client: client.set(key, 1, ex=_WORKER_SILENCE_SECONDS), otherwise=None)


def workers_are_alive() -> bool:
    keys = [_WORKER_KEY.format(lane=lane) for lane in Lane]
    return current_redis().attempt(lambda client: client.exists(*keys) == len(keys), otherwise=False)
