"""Notices changes as the session makes them: those of a flush, and those of an UPDATE or DELETE that it is given.

Only what goes straight to the connection, and an INSERT of Core's, must be reported by hand.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, cast

from sqlalchemy import Connection, Delete, Result, RowMapping, Table, Update, inspect, select, tuple_
from sqlalchemy.orm import Mapper, ORMExecuteState

from portal.core.audit import rows
from portal.core.audit.journal import is_paused
from portal.core.audit.tables import is_audited, logged_columns
from portal.core.audit.values import summary
from portal.core.db.database import Model, batches, current_connection
from portal.core.db.locks import begin_writing


def _is_watched(table: Table) -> bool:
    return is_audited(table) and not is_paused()


def note_insert(mapper: Mapper[Model], connection: Connection, record: Model) -> None:
    """Notes a new record for the audit log."""
    if _is_watched(table := record.table()):
        rows.compared(table, [(None, _as_it_is(mapper, record))], mapper.relationships.keys())


def note_update(mapper: Mapper[Model], connection: Connection, record: Model) -> None:
    """Notes a record's changed columns for the audit log."""
    table, state, parts = record.table(), inspect(record), mapper.relationships.keys()
    if not _is_watched(table):
        return
    keys = _attributes(mapper)
    touched = {name: state.attrs[keys.get(name, name)].history for name in (*logged_columns(table), *parts)}
    if not (touched := {name: history for name, history in touched.items() if history.has_changes()}):
        return
    # From the database, as the session may have expired what it knew, or someone may have changed it since.
    if not (old := dict(_stored(mapper, connection, record))):
        return
    new = old | {name: state.dict[keys.get(name, name)] for name in touched}
    for name in touched.keys() & parts:
        old[name], new[name] = _parts(touched[name].non_added()), _parts(new[name])
    rows.compared(table, [(old, new)], parts)


def note_delete(mapper: Mapper[Model], connection: Connection, record: Model) -> None:
    """Notes a deleted record for the audit log."""
    if _is_watched(table := record.table()) and (old := _stored(mapper, connection, record)):
        rows.compared(table, [(old, None)])


def _as_it_is(mapper: Mapper[Model], record: Model) -> dict[str, Any]:
    values = inspect(record).dict
    parts = {name: _parts(values.get(name, ())) for name in mapper.relationships.keys()}  # noqa: SIM118
    return {name: values.get(key) for name, key in _attributes(mapper).items()} | parts


@cache
def _attributes(mapper: Mapper[Model]) -> dict[str, str]:
    """By column."""
    return {column.key: mapper.get_property_by_column(column).key for column in mapper.class_.table().c}


def _stored(mapper: Mapper[Model], connection: Connection, record: Model) -> rows.Row:
    begin_writing()
    own = (column == value for column, value in zip(mapper.primary_key, inspect(record).identity or (), strict=True))
    query = select(record.table()).where(*own).with_for_update(key_share=True)
    return cast(rows.Row, connection.execute(query).mappings().first() or {})


def _parts(records: Sequence[Any]) -> list[Any]:
    """Things with a log of their own by id, such as a pass's zones. Others in full, such as a rule's criteria."""
    if records and is_audited(records[0].table()):
        return sorted(record.id for record in records)
    return [
        summary({name: getattr(record, name) for name in logged_columns(record.table()) if name != _owner(record)})
        for record in records
    ]


def _owner(record: Model) -> str | None:
    return next((column.key for column in record.table().c if column.foreign_keys and not column.nullable), None)


def note_statement(state: ORMExecuteState) -> Result[Any] | None:
    """Notes for the audit log what an UPDATE or DELETE statement does to many rows."""
    statement = state.statement
    if not isinstance(statement, Update | Delete):
        return None
    table = Model.metadata.tables[cast(Table, statement.table).name]
    if not _is_watched(table):
        return None
    begin_writing()
    query = select(table).order_by(*table.primary_key).with_for_update(key_share=True)
    old: list[Any]
    if isinstance(state.parameters, list):  # Many rows, each by its key.
        state.session.flush()
        old = list(_by_key(table, [_key(table, each) for each in state.parameters]))
    else:
        query = query if statement.whereclause is None else query.where(statement.whereclause)
        old = list(state.session.execute(query, state.parameters).mappings())
    result = state.invoke_statement()
    if len(statement.exported_columns):  # Its rows are read before the connection is used again.
        result = result.freeze()()
    rows.compared(table, ((row, None) for row in old) if isinstance(statement, Delete) else _with_now(table, old))
    return result


def _with_now(table: Table, old: Sequence[Any]) -> Iterator[tuple[rows.Row, rows.Row | None]]:
    for some in batches(old, 1000):
        now: dict[Any, Any] = {_key(table, row): row for row in _by_key(table, [_key(table, row) for row in some])}
        yield from ((row, now.get(_key(table, row))) for row in some)


def _key(table: Table, row: Any) -> tuple[Any, ...]:
    return tuple(row[column.key] for column in table.primary_key)


def _by_key(table: Table, keys: list[tuple[Any, ...]]) -> Iterator[RowMapping]:
    first, *others = table.primary_key
    for some in batches(keys, 1000):
        wanted = tuple_(first, *others).in_(some) if others else first.in_([key[0] for key in some])
        yield from current_connection().execute(select(table).where(wanted)).mappings().all()
