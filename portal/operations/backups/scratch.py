"""Databases apart from the running application's, and a folder in which a backup is built or checked."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from flask import Flask

from portal.core.db import database
from portal.core.settings import Settings

_PREFIX = ".scratch-"
_ABANDONED_AFTER_SECONDS = 6 * 3600


@contextmanager
def scratch_folder(data_dir: Path) -> Iterator[Path]:
    """Makes a folder inside the data folder, which is private, has room, and lets files be moved rather than copied."""
    for earlier in data_dir.glob(f"{_PREFIX}*"):  # Left by a process that was killed.
        with suppress(FileNotFoundError):
            if earlier.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(earlier, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=data_dir) as folder:
        yield Path(folder)


def settings_of(folder: Path) -> Settings:
    return Settings(data_dir=folder, database_url="")


@contextmanager
def using(settings: Settings) -> Iterator[None]:
    """Makes `db` these settings' database. Unlike the whole application, this writes no key."""
    app = Flask(__name__)
    app.extensions["settings"] = settings
    database.init_app(app, settings)
    with app.app_context():
        try:
            yield
        finally:
            database.db.session.remove()
            database.db.engine.dispose()
