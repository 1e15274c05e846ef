"""Runs the migrations in one transaction, so that a failure leaves the database as it was."""

from alembic import context
from alembic.operations.ops import CreateTableOp, MigrationScript
from flask import current_app
from sqlalchemy import Connection, False_, True_

from portal.core.db.database import Json, UtcDateTime, Whole, db
from portal.festivals.day_lists import DayListColumn


def render_item(kind: str, thing: object, _: object) -> str | bool:
    """A migration must mean the same for ever, so it spells out our column types and imports none."""
    if kind == "type" and isinstance(thing, UtcDateTime):
        return "sa.DateTime()"
    if kind == "type" and isinstance(thing, DayListColumn):
        return "sa.Text()"
    if kind == "type" and thing is Whole:
        return "WHOLE"
    if kind == "type" and thing is Json:
        return "sa.JSON()"
    if kind == "type" and getattr(thing, "enums", None):
        return "sa.String(32)"
    if kind == "server_default" and isinstance(value := getattr(thing, "arg", None), False_ | True_):
        return f"sa.{value}()"  # Drafted on SQLite it would be 0 or 1, which PostgreSQL refuses.
    return False


def leave_out_audit_words(_context: object, _revision: object, drafts: list[MigrationScript]) -> None:
    """A table's `info` holds its model's `__audit__`, which is no part of the schema."""
    for draft in drafts:
        for step in draft.upgrade_ops.ops:
            if isinstance(step, CreateTableOp):
                step.info = {}


def migrate(connection: Connection) -> None:
    options = current_app.extensions["migrate"].configure_args | {"process_revision_directives": leave_out_audit_words}
    context.configure(
        connection, target_metadata=db.metadata, render_item=render_item, transactional_ddl=True, **options
    )
    with context.begin_transaction():
        context.run_migrations()


with db.engine.connect() as connection:
    is_sqlite = connection.dialect.name == "sqlite"
    try:
        if is_sqlite:  # Changing a table there means copying it, which must not set off ON DELETE.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        migrate(connection)
        if is_sqlite and (broken := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
            raise RuntimeError(f"The migration would break a reference: {broken}")
        connection.commit()
    finally:
        connection.invalidate()
