"""Whether the database can be written to. That is tried only after a write has failed, as trying takes the lock."""

import secrets

from sqlalchemy import delete

from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.redis import current_redis

_KEY = "stagedoor:a write failed"
_TRIAL_BYTES = 64 * 2**10  # About what a scan writes.
_failed_here = False


def note_failure() -> None:
    global _failed_here
    _failed_here = True
    current_redis().attempt(lambda client: client.set(_KEY, 1), otherwise=None)


def check() -> None:
    """Raises the database's error for as long as writing keeps failing."""
    global _failed_here
    if not (_failed_here or current_redis().attempt(lambda client: client.exists(_KEY), otherwise=0)):
        return
    with work.unit_of_work():
        filler = {"filler": secrets.token_hex(_TRIAL_BYTES // 2)}
        trial = Job(kind="trial", lane=Lane.SHORT, status=JobStatus.DONE, payload=filler)
        db.session.add(trial)
        db.session.flush()
    with work.unit_of_work():
        db.session.execute(delete(Job).where(Job.kind == "trial", Job.festival_id.is_(None)))
    _failed_here = False
    current_redis().attempt(lambda client: client.delete(_KEY), otherwise=None)
