"""Ways to do harm to a server that the test started: a full disk, dead processes, a job cut off half-way."""

import errno
import subprocess
import time
from contextlib import contextmanager, suppress
from datetime import timedelta

import psutil
from sqlalchemy import func, select, text, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.outbox.models import Job
from tests.support.waiting import wait_until


@contextmanager
def small_disk(folder):
    """Makes the folder a file system of its own, where that is allowed."""
    folder.mkdir(mode=0o700)
    with suppress(FileNotFoundError):
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=96m,mode=700", "tmpfs", folder], capture_output=True)
    try:
        yield
    finally:
        if folder.is_mount():
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def limit_on_files(server):
    limits = {child: child.rlimit(psutil.RLIMIT_FSIZE) for child in server.children()}
    for child, (_soft, hard) in limits.items():
        child.rlimit(psutil.RLIMIT_FSIZE, (1, hard))
    try:
        yield
    finally:
        for child, limit in limits.items():
            child.rlimit(psutil.RLIMIT_FSIZE, limit)


@contextmanager
def full_disk(server):
    """Without a small disk to fill, the server's processes are allowed no file larger than a byte."""
    folder = server.folder / "data"
    with server.app.app_context():  # SQLite would go on in the room that its log has already.
        wait_until(lambda: not db.session.scalar(text("PRAGMA wal_checkpoint(TRUNCATE)")))
    if not folder.is_mount():
        with limit_on_files(server):
            yield
        return
    try:
        with (folder / "filler").open("wb", buffering=0) as filler:
            try:
                for _ in range(200):
                    filler.write(bytes(2**20))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise
        yield
    finally:
        (folder / "filler").unlink()


@contextmanager
def half_way(server, started):
    """Holds a job between two of its commits, after the first and before the last."""
    with server.app.app_context():
        while True:
            with work.unit_of_work():
                lock(Job, [started["job_id"]])
                job = db.session.execute(select(Job.status, Job.done, Job.state).filter_by(id=started["job_id"])).one()
                assert job.status in ("queued", "running"), "It ended before it could be caught."
                if job.done or job.state:
                    yield
                    return
            time.sleep(0.002)


def let_time_pass(server, started):
    """Spares the test the wait until a silent worker is given up."""
    with server.app.app_context(), work.unit_of_work():
        first = update(Job).filter_by(id=started["job_id"], attempts=1)
        db.session.execute(first.values(heartbeat_at=clock.now() - timedelta(minutes=1)))


def attempts_at(server, started):
    with server.app.app_context():
        return db.session.scalar(select(Job.attempts).filter_by(id=started["job_id"]))


def count(server, model, **columns):
    with server.app.app_context():
        return db.session.scalar(select(func.count()).select_from(model).filter_by(**columns))


def names(number):
    """With nothing but a name to know each by, which is the hard case for an import that runs twice."""
    return "Name\n" + "".join(f"Person {each}\n" for each in range(number))


def kill(processes):
    assert processes
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_until(lambda: not still_running(processes))


def still_running(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return list(filter(runs, processes))
