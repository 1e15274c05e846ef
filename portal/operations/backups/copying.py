"""Copies every row from one database to another of the same schema, which may be older than our models."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import JSON, Connection, MetaData, Table, func, insert, select, text
from sqlalchemy.event import listen

from portal.core.db.database import Json, batches, db

_SQLITE_INDEXES = text("SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE %'")
_LAST_OF_SEQUENCE = text("SELECT pg_sequence_last_value(CAST(pg_get_serial_sequence(:name, 'id') AS regclass))")


def copy_rows(source: Connection, target: Connection) -> None:
    stored, wanted = tables_of(source), tables_of(target)
    for name in wanted if target.dialect.name == "sqlite" else stored:  # PostgreSQL may hold others' tables too.
        table = stored[name]
        for rows in batches(_parents_first(source, table), 1000):
            target.execute(insert(wanted[name]), rows)
        if table.autoincrement_column is not None and table.autoincrement_column.name == "id":
            _number_on_from(target, name, _last_id(source, table))


def tables_of(connection: Connection) -> dict[str, Table]:
    """Returns the tables that are worth copying, as the database has them, each after those that it refers to."""
    found = MetaData()
    listen(found, "column_reflect", _keep_null_apart)
    left_out = {name for name, table in db.metadata.tables.items() if not table.info.get("is_copied", True)}
    # A search index is filled by triggers, and keeps its parts in tables that are named after it.
    indexes = tuple(connection.scalars(_SQLITE_INDEXES)) if connection.dialect.name == "sqlite" else ()
    found.reflect(
        connection, only=lambda name, _: not (name in {"alembic_version", *left_out} or name.startswith(indexes))
    )
    return {table.name: table for table in found.sorted_tables}


def _keep_null_apart(_inspector: object, _table: Table, column: dict[str, Any]) -> None:
    if isinstance(column["type"], JSON):
        column["type"] = Json


def _parents_first(source: Connection, table: Table) -> Iterator[dict[str, Any]]:
    """In order of id, except that a row waits for a later one that it refers to, as a zone can for its parent."""
    references = [key.parent.name for key in table.foreign_keys if key.column.table is table]
    waiting: dict[int, dict[str, Any]] = {}
    query = select(table).order_by(*table.primary_key).execution_options(yield_per=1000)
    for row in map(dict, source.execute(query).mappings()):
        if any(row[name] in waiting or (row[name] or 0) > row["id"] for name in references):
            waiting[row["id"]] = row
        else:
            yield row
    while waiting:
        ready = [id_ for id_, row in waiting.items() if not any(row[name] in waiting for name in references)]
        yield from [waiting.pop(id_) for id_ in ready or list(waiting)]


def _last_id(source: Connection, table: Table) -> int:
    """Also if that row was deleted: the audit log and other systems still know it by its id."""
    is_sqlite = source.dialect.name == "sqlite"
    counter = text("SELECT seq FROM sqlite_sequence WHERE name = :name") if is_sqlite else _LAST_OF_SEQUENCE
    return max(source.scalar(counter, {"name": table.name}) or 0, source.scalar(select(func.max(table.c.id))) or 0)


def _number_on_from(target: Connection, name: str, last_id: int) -> None:
    if target.dialect.name == "sqlite":
        target.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), {"name": name})
        target.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :id)"), {"name": name, "id": last_id})
    else:
        target.execute(select(func.setval(func.pg_get_serial_sequence(name, "id"), last_id + 1, False)))
