"""Brings the database up to this release's schema."""

import fcntl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flask import current_app
from sqlalchemy import ForeignKeyConstraint, func, select

from portal.core.db.database import db, is_sqlite
from portal.core.files.bundled import MIGRATIONS
from portal.core.problems import conflict
from portal.core.settings import current_settings
from portal.participants import search_index

_ADVISORY_LOCK = 0x5D00

_ADDED_WITH_ON_DELETE = {
    "checkpoints.sub_event_id",
    "groups.link_crowd_type_id",
    "shifts.sub_event_id",
    "time_slots.sub_event_id",
}


def register_migrations() -> Any:
    """Sets up Flask-Migrate. Alembic is imported only here: a web worker has no use for its 9 MiB."""
    from flask_migrate import Migrate

    return Migrate(
        current_app,
        db,
        directory=str(MIGRATIONS),
        render_as_batch=True,
        include_name=search_index.is_modelled,
        include_object=is_comparable,
    )


def upgrade(before_changing: Callable[[], None] = lambda: None) -> bool:
    """Returns whether there was anything to do. `before_changing` is not called for a new database."""
    from alembic import command
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = register_migrations().get_config()
    scripts = ScriptDirectory.from_config(config)
    with _one_at_a_time():
        with db.engine.connect() as connection:
            current = MigrationContext.configure(connection).get_current_revision()
        is_behind = current != scripts.get_current_head()
        if current and current not in {script.revision for script in scripts.walk_revisions()}:
            raise conflict(
                "newer_database", "This database is from a newer Stagedoor. Install that release or a later one."
            )
        if is_behind:
            if current:
                before_changing()
            command.upgrade(config, "head")
        with db.engine.begin() as connection:  # Also if an upgrade was stopped just here.
            search_index.fill_missing(connection)
    return is_behind


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    if is_sqlite():
        with (current_settings().data_dir / "upgrade.lock").open("w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
    else:
        with db.engine.begin() as connection:
            connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
            yield


def is_comparable(thing: object, *_: object) -> bool:
    """Serves as Alembic's `include_object`, so that a drafted migration does not rebuild a table for nothing.

    On SQLite, SQLAlchemy cannot read the ON DELETE of a reference that was added together with its column. A migration
    that does rebuild one of these tables must state it again.
    """
    if not (is_sqlite() and isinstance(thing, ForeignKeyConstraint)):
        return True
    return f"{thing.table.name}.{thing.column_keys[0]}" not in _ADDED_WITH_ON_DELETE
