"""What is read afresh for each scrape: jobs, webhooks, devices, backups and disks."""

import shutil
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import func, select

from portal.core.db.database import db
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.sending import workers_are_alive
from portal.core.settings import current_settings
from portal.offline.lag import is_behind
from portal.operations.backups.last_backup import find_last_backup
from portal.scanning.models import Device
from portal.webhooks.models import Delivery

_IN_USE_WITHIN = timedelta(hours=12)  # A phone from last year's festival is not lagging.


class Reading(NamedTuple):
    name: str
    meaning: str
    values: dict[str, float]  # By the label's value.
    label: str | None = None


def single(name: str, meaning: str, value: float) -> Reading:
    return Reading(name, meaning, {"": value})


def of_the_database(now: datetime) -> list[Reading]:
    pending = select(func.count()).where(Delivery.next_attempt_at.is_not(None))
    backlog = single("webhook_backlog", "Deliveries that wait to be sent.", db.session.scalars(pending).one())
    return [*_of_jobs(now), backlog, *_of_devices(now)]


def of_the_machine(now: datetime) -> Iterator[Reading]:
    yield single("workers_alive", "1 if every lane has a worker.", workers_are_alive())
    free = {name: float(free_bytes(folder)) for name, folder in folders().items()}
    yield Reading("disk_free_bytes", "Room left, as the machine that answers sees it.", free, "folder")
    if made := find_last_backup():
        yield single("last_backup_age_seconds", "Absent until there is one.", (now - made).total_seconds())


def folders() -> dict[str, Path]:
    return {"data": current_settings().data_dir, "files": current_settings().files}


def free_bytes(folder: Path) -> int:
    """Returns the free space of a folder's disk. The folder need not exist yet."""
    return shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free


def _of_jobs(now: datetime) -> Iterator[Reading]:
    due = (Job.status == JobStatus.QUEUED, Job.run_after <= now)
    for name, meaning, conditions in (
        ("jobs_waiting", "Jobs that are due and not started.", due),
        ("jobs_running", "Jobs in hand.", (Job.status == JobStatus.RUNNING,)),
        ("jobs_failed", "Jobs that have failed for good.", (Job.status == JobStatus.FAILED,)),
    ):
        counted = dict(db.session.execute(select(Job.lane, func.count()).where(*conditions).group_by(Job.lane)).all())
        yield Reading(name, meaning, {lane: counted.get(lane, 0) for lane in Lane}, "lane")
    oldest = db.session.scalar(select(func.min(Job.run_after)).where(*due)) or now
    yield single("jobs_longest_wait_seconds", "How long a job has been due.", (now - oldest).total_seconds())


def _of_devices(now: datetime) -> Iterator[Reading]:
    heard = func.coalesce(Device.synced_at, Device.paired_at)
    recent = (heard > now - _IN_USE_WITHIN) | (Device.last_seen_at > now - _IN_USE_WITHIN)
    devices = db.session.scalars(select(Device).where(Device.revoked_at.is_(None), recent)).all()
    oldest = min((each.synced_at or each.paired_at or now for each in devices), default=now)
    yield single("devices_in_use", "Paired phones heard from in the last 12 hours.", len(devices))
    yield single("devices_behind", "Those that are not up to date.", sum(is_behind(each, now) for each in devices))
    yield single("devices_waiting_scans", "Scans that they say they hold.", sum(each.waiting_scans for each in devices))
    yield single("devices_longest_lag_seconds", "Since one was last up to date.", (now - oldest).total_seconds())
