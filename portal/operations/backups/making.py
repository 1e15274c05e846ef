"""Makes a backup, also while the server runs."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import func, select, text

from portal.core.db.database import db, is_sqlite
from portal.core.files import storage
from portal.core.security.keys import current_keys
from portal.core.settings import current_settings
from portal.operations import schema
from portal.operations.backups import archive, revisions
from portal.operations.backups.copying import copy_rows
from portal.operations.backups.last_backup import note_backup
from portal.operations.backups.scratch import scratch_folder, settings_of, using

_SQLITE_BYTES = text("SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()")


def make_backup(target: Path) -> None:
    """Backs up the database as it is, not upgraded, so that the release before can still restore it."""
    if not revisions.is_known(revisions.stored()):
        schema.upgrade()  # Makes a new one, and refuses a newer one.
    with scratch_folder(current_settings().data_dir) as folder:
        (_copy_sqlite if is_sqlite() else _copy_postgresql)(folder)
        archive.pack(target, folder / archive.DATABASE, current_keys().secrets, _lasting_files())
    note_backup()


def room_needed() -> int:
    """Returns the most bytes that a backup can need: the copy of the database, and the archive."""
    size = _SQLITE_BYTES if is_sqlite() else select(func.pg_database_size(func.current_database()))
    with db.engine.connect() as connection:
        database: int = connection.execute(size).scalar_one()
    return 2 * database + sum(path.stat().st_size for path in _lasting_files().values() if path.exists())


def _copy_sqlite(folder: Path) -> None:
    """One consistent moment, for which no scan waits."""
    with closing(db.engine.raw_connection()) as source, closing(sqlite3.connect(folder / archive.DATABASE)) as copy:
        source.backup(copy)


def _copy_postgresql(folder: Path) -> None:
    revision = revisions.stored()
    assert revision
    with db.engine.connect() as source, using(settings_of(folder)):
        revisions.create_tables(revision)
        with db.engine.begin() as into:
            copy_rows(source.execution_options(isolation_level="REPEATABLE READ"), into)


def _lasting_files() -> dict[str, Path]:
    """Those that start with a dot describe this installation, not its data."""
    root = storage.path_of("")
    found = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.is_file()}
    return {
        name: path
        for name, path in found.items()
        if not name.startswith((f"{storage.TEMPORARY}/", ".")) and path.suffix != ".part"
    }
