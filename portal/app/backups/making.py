"""Makes a backup, also while the server runs."""

import sqlite3
from contextlib import closing
from pathlib import Path

from portal.app.backups import archive
from portal.app.backups.copying import copy_rows
from portal.app.backups.scratch import database_in, scratch_folder
from portal.core import files
from portal.core.database import db, is_sqlite
from portal.core.keys import current_keys


def make_backup(target: Path) -> None:
    with scratch_folder() as folder:
        if is_sqlite():
            _copy_sqlite(folder / archive.DATABASE)
        else:
            with database_in(folder) as copy, copy.begin() as into, db.engine.connect() as source:
                copy_rows(source.execution_options(isolation_level="REPEATABLE READ"), into)
        archive.pack(target, folder / archive.DATABASE, current_keys().secrets, _lasting_files())


def _copy_sqlite(target: Path) -> None:
    """One consistent moment, for which no scan waits."""
    with closing(db.engine.raw_connection()) as source, closing(sqlite3.connect(target)) as copy:
        source.backup(copy)


def _lasting_files() -> dict[str, Path]:
    root = files.path_of("")
    found = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.is_file()}
    return {
        name: path
        for name, path in found.items()
        if not name.startswith(f"{files.TEMPORARY}/") and path.suffix != ".part"
    }
