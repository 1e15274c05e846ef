"""Restores a backup into an empty installation."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Engine, inspect, make_url, select, update

from portal.core import wiring
from portal.core.db.database import db, is_sqlite
from portal.core.files import storage
from portal.core.problems import conflict
from portal.core.security import keys
from portal.core.settings import Settings
from portal.festivals.models import Festival, Organisation, new_stamp
from portal.operations import installation, schema
from portal.operations.backups import archive, revisions
from portal.operations.backups.copying import copy_rows
from portal.operations.backups.scratch import scratch_folder, settings_of, using


def restore_backup(source: Path, settings: Settings) -> None:
    """Restores a backup.

    The backup is checked and upgraded in a scratch folder first, and the data goes in last, all at once.
    """
    wiring.installed()  # Copying rows needs to know every table.
    _refuse_if_in_use(settings)
    settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    with scratch_folder(settings.data_dir) as folder:
        secrets = archive.unpack(source, folder)
        _check_database(folder / archive.DATABASE)
        with using(settings_of(folder)):
            _bring_up_to_date()
            backup = db.engine
            with using(settings):
                keys.store_secrets(settings, secrets)
                if (uploads := folder / archive.FILES).is_dir():
                    shutil.copytree(uploads, storage.path_of(""), copy_function=shutil.move, dirs_exist_ok=True)
                _load(backup)
                installation.adopt()


def _refuse_if_in_use(settings: Settings) -> None:
    url = make_url(settings.database)
    if url.get_backend_name() == "sqlite" and not Path(url.database or "").exists():
        return  # Looking would make one.
    with using(settings), db.engine.connect() as connection:
        if inspect(connection).has_table(Organisation.__tablename__) and connection.scalar(
            select(Organisation.id).limit(1)
        ):
            where = settings.data_dir if is_sqlite() else "The database"
            raise conflict("not_empty", f"{where} already holds data. Restore into a new data folder or database.")


def _check_database(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            [verdict] = database.execute("PRAGMA quick_check(1)").fetchone()
            if broken := database.execute("PRAGMA foreign_key_check").fetchone():
                verdict = f"a row of {broken[0]} refers to one that is missing"
            if database.execute("SELECT version_num FROM alembic_version").fetchone() is None:
                verdict = "its database names no release"
    except (sqlite3.DatabaseError, UnicodeError) as error:
        verdict = str(error)
    if verdict != "ok":
        raise archive.damaged(verdict)


def _bring_up_to_date() -> None:
    if not revisions.is_known(revisions.stored()):
        raise archive.too_new()
    schema.upgrade()
    # Phones may hold bundles from after the backup. A new stamp makes them fetch a whole one.
    with db.engine.begin() as connection:
        connection.execute(update(Festival).values(setup_stamp=new_stamp(), updated_at=Festival.updated_at))


def _load(backup: Engine) -> None:
    if is_sqlite():
        with closing(backup.raw_connection()) as source, closing(db.engine.raw_connection()) as target:
            source.backup(target.driver_connection)
    else:
        schema.upgrade()
        with backup.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
            into.exec_driver_sql("ANALYZE")  # Or the first scans are planned as if the tables were empty.
