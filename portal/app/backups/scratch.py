"""A data folder of its own, in which a backup's database is built or checked."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Engine

from portal.app import create_app, schema
from portal.core.database import db
from portal.core.settings import Settings, current_settings


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Inside the data folder: that is private, has room, and lets files be moved rather than copied."""
    with tempfile.TemporaryDirectory(prefix=".scratch-", dir=current_settings().data_dir) as folder:
        yield Path(folder)


@contextmanager
def database_in(folder: Path) -> Iterator[Engine]:
    """The folder's SQLite database, made or upgraded to this release."""
    with create_app(Settings(data_dir=folder, database_url="")).app_context():
        schema.upgrade()
        engine = db.engine
    try:
        yield engine
    finally:
        engine.dispose()
