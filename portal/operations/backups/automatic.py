"""On one machine, backups make themselves: before a migration, and at intervals while serving."""

import logging
import shutil
import threading
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from flask import Flask

from portal.core import clock
from portal.core.db.database import is_sqlite
from portal.core.problems import Problem
from portal.core.settings import current_settings
from portal.operations import schema
from portal.operations.backups.making import make_backup, room_needed

INTERVAL_SECONDS = 3600
KEPT = {"hourly": 24, "before-upgrade": 5}
RESERVE_BYTES = 200 * 10**6  # Left to the gates: a backup must never be what fills their disk.
_LOOK_EVERY_SECONDS = 300
_STAMP = "%Y%m%d-%H%M%S"

logger = logging.getLogger(__name__)


def upgrade_safely() -> bool:
    """Returns whether there was anything to do."""
    return schema.upgrade(before_changing=lambda: back_up("before-upgrade"))


def is_automatic() -> bool:
    """Tells whether this installation backs itself up.

    With both PostgreSQL and Redis elsewhere there may be many machines, and backups are their operator's.
    """
    return is_sqlite() or not current_settings().redis_url


def back_up(occasion: str) -> None:
    if not is_automatic():
        return
    folder().mkdir(exist_ok=True)
    for unfinished in folder().glob(f".{occasion}-*.part"):
        unfinished.unlink()
    _make_room()
    make_backup(folder() / f"{occasion}-{clock.now():{_STAMP}}.zip")
    for outdated in _made(occasion)[: -KEPT[occasion]]:
        outdated.unlink()


def back_up_if_due() -> None:
    """Backs up if the last backup is old enough, so that a server that is often restarted is backed up too."""
    ages = [clock.now() - _made_at(path) for path in _made("hourly")]
    if not any(timedelta() <= age < timedelta(seconds=INTERVAL_SECONDS) for age in ages):
        back_up("hourly")


def folder() -> Path:
    return current_settings().data_dir / "backups"


def keep_backing_up(app: Flask) -> None:
    """Backs up in the background, for as long as this process lives."""

    def every_interval() -> None:
        while True:
            time.sleep(_LOOK_EVERY_SECONDS)
            try:
                with app.app_context():
                    back_up_if_due()
            except Problem as problem:
                logger.error("The hourly backup was left out. %s", problem.message)
            except Exception:
                logger.exception("The hourly backup failed")

    threading.Thread(target=every_interval, daemon=True).start()


def _made(occasion: str) -> list[Path]:
    """Oldest first. A copy that someone has renamed is theirs."""
    return sorted(folder().glob(f"{occasion}-{'[0-9]' * 8}-{'[0-9]' * 6}.zip"))


def _made_at(path: Path) -> datetime:
    return datetime.strptime(path.stem.removeprefix("hourly-"), _STAMP).replace(tzinfo=UTC)


def _make_room() -> None:
    """The oldest hourly backups give way, but never the newest, and none if that would not be enough."""
    short = room_needed() + RESERVE_BYTES - shutil.disk_usage(folder()).free
    spare = {path: path.stat().st_size for path in _made("hourly")[:-1]}
    if short > sum(spare.values()):
        message = f"There is no room for a backup in {folder()}. Free {short / 1e6 + 1:,.0f} MB there."
        raise Problem(503, "unavailable", message)
    for path, size in spare.items():
        if short > 0:
            path.unlink()
            short -= size
