"""On one machine, backups make themselves: before a migration, and at intervals while serving."""

import logging
import threading
import time
from pathlib import Path

from flask import Flask

from portal.app import schema
from portal.app.backups.making import make_backup
from portal.core import clock
from portal.core.database import is_sqlite
from portal.core.settings import current_settings

INTERVAL_SECONDS = 3600
KEPT = {"hourly": 24, "before-upgrade": 5}

logger = logging.getLogger(__name__)


def upgrade_safely() -> bool:
    """Returns whether there was anything to do."""
    return schema.upgrade(before_changing=lambda: back_up("before-upgrade"))


def back_up(occasion: str) -> None:
    """PostgreSQL is left to its operator's own backups."""
    if is_sqlite():
        folder().mkdir(exist_ok=True)
        make_backup(folder() / f"{occasion}-{clock.now():%Y%m%d-%H%M%S}.zip")
        for outdated in sorted(folder().glob(f"{occasion}-*.zip"))[: -KEPT[occasion]]:
            outdated.unlink()


def folder() -> Path:
    return current_settings().data_dir / "backups"


def keep_backing_up(app: Flask) -> None:
    """In the background, for as long as this process lives."""

    def every_interval() -> None:
        while True:
            time.sleep(INTERVAL_SECONDS)
            try:
                with app.app_context():
                    back_up("hourly")
            except Exception:
                logger.exception("The hourly backup failed")

    threading.Thread(target=every_interval, daemon=True).start()
