"""Restores a backup into an empty installation."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Engine, inspect, select, update

from portal.app import schema
from portal.app.backups import archive
from portal.app.backups.copying import copy_rows
from portal.app.backups.scratch import database_in, scratch_folder
from portal.core import files, keys
from portal.core.database import db, is_sqlite
from portal.core.problems import conflict
from portal.core.settings import current_settings
from portal.festivals.models import Festival, Organisation, new_stamp


def restore_backup(source: Path) -> None:
    """The backup is checked and upgraded in a scratch folder first, and the data goes in last, all at once."""
    _refuse_if_in_use()
    with scratch_folder() as folder:
        secrets = archive.unpack(source, folder)
        _check_database(folder / archive.DATABASE)
        with database_in(folder) as backup:
            keys.store_secrets(current_settings(), secrets)
            if (folder / archive.FILES).is_dir():
                shutil.copytree(
                    folder / archive.FILES, files.path_of(""), copy_function=shutil.move, dirs_exist_ok=True
                )
            _restamp(backup)
            _load(backup)


def _restamp(backup: Engine) -> None:
    """Phones may hold bundles from after the backup. A new stamp makes them fetch a whole one."""
    with backup.begin() as connection:
        connection.execute(update(Festival).values(setup_stamp=new_stamp(), updated_at=Festival.updated_at))


def _refuse_if_in_use() -> None:
    with db.engine.connect() as connection:
        if inspect(connection).has_table(Organisation.__tablename__) and connection.scalar(
            select(Organisation.id).limit(1)
        ):
            where = current_settings().data_dir if is_sqlite() else "The database"
            raise conflict("not_empty", f"{where} already holds data. Restore into a new data folder or database.")


def _check_database(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            [verdict] = database.execute("PRAGMA quick_check(1)").fetchone()
            database.execute("SELECT version_num FROM alembic_version")
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise archive.damaged(verdict)


def _load(backup: Engine) -> None:
    if is_sqlite():
        with closing(backup.raw_connection()) as source, closing(db.engine.raw_connection()) as target:
            source.backup(target.driver_connection)
    else:
        schema.upgrade()
        with backup.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
