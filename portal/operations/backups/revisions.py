"""Which release's schema a database has. Alembic is imported late, to keep it out of the server's memory."""

from portal.core.db.database import db
from portal.operations.schema import register_migrations


def stored() -> str | None:
    """Returns the database's schema revision, or None for a new one."""
    from alembic.runtime.migration import MigrationContext

    with db.engine.connect() as connection:
        return MigrationContext.configure(connection).get_current_revision()


def is_known(revision: str | None) -> bool:
    return revision in _newest_first()


def newest() -> str:
    return _newest_first()[0]


def create_tables(revision: str) -> None:
    from alembic import command

    command.upgrade(register_migrations().get_config(), revision)


def _newest_first() -> list[str]:
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(register_migrations().get_config())
    return [script.revision for script in scripts.walk_revisions()]
