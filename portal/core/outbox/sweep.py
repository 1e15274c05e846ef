"""Finds the jobs that Redis lost or a dead worker left, and sends them again."""

from datetime import timedelta

from redis import Redis
from sqlalchemy import select, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import MAX_ATTEMPTS
from portal.core.outbox.sending import dispatch, ids_in_redis
from portal.core.redis import current_redis

HEARTBEAT_SECONDS = 2
GIVEN_UP_AFTER = timedelta(seconds=15)


def sweep() -> None:
    with work.unit_of_work():
        _release_abandoned()
        due = select(Job.id, Job.lane).where(Job.status == JobStatus.QUEUED, Job.run_after <= clock.now())
        waiting = db.session.execute(due.order_by(Job.id)).all()
    if waiting:
        in_redis = current_redis().attempt(_queued_in_redis, otherwise=set[int]())
        for job_id, lane in waiting:
            if job_id not in in_redis:
                dispatch(job_id, lane)


def _release_abandoned() -> None:
    abandoned = (Job.status == JobStatus.RUNNING, Job.heartbeat_at < clock.now() - GIVEN_UP_AFTER)
    if db.session.scalar(select(Job.id).where(*abandoned).limit(1)):
        error = "The worker stopped in the middle of this, several times. It may have run out of memory."
        spent = update(Job).where(*abandoned, Job.attempts >= MAX_ATTEMPTS)
        db.session.execute(spent.values(status=JobStatus.FAILED, error=error))
        db.session.execute(update(Job).where(*abandoned).values(status=JobStatus.QUEUED))


def _queued_in_redis(client: Redis) -> set[int]:
    return {job_id for lane in Lane for job_id in ids_in_redis(lane, client)}
