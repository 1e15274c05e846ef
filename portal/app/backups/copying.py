"""Copies every row from one database to another of the same schema."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Table, func, insert, select

from portal.core.database import batches, db


def copy_rows(source: Connection, target: Connection) -> None:
    for table in db.metadata.sorted_tables:
        if not table.info.get("is_copied", True):
            continue
        for rows in batches(_parents_first(source, table), 1000):
            target.execute(insert(table), rows)
        if target.dialect.name == "postgresql" and (numbered := table.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(table.name, numbered.name)
            target.execute(select(func.setval(sequence, func.coalesce(func.max(numbered), 0) + 1, False)))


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
