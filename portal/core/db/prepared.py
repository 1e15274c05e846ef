"""Core statements for the paths where every microsecond is multiplied: a scan, an import, an evaluation.

SQLAlchemy spends as long around a small statement as PostgreSQL does in it, and several times as long as SQLite.
So a prepared statement is compiled once and handed straight to the driver, with the same conversions of its types.
"""

from collections import namedtuple
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Dialect, Insert, Select, Update
from sqlalchemy.exc import DBAPIError

from portal.core.db.database import current_connection

Statement = Select[*tuple[Any, ...]] | Insert | Update
Values = Mapping[str, Any]
Conversion = Callable[[Any], Any]
_NOTHING = object()


class Prepared:
    """The statement can have no `IN` of a list, and no column default that Python works out: pass those values."""

    def __init__(self, statement: Statement | Callable[[], Statement]) -> None:
        """Give a function for a statement that depends on the database, such as an upsert."""
        self._build = statement if callable(statement) else lambda: statement
        self._compiled: dict[tuple[str, ...], _Compiled] = {}

    def all(self, values: Values) -> Sequence[Any]:
        """Returns the rows that it selects or returns, as named tuples."""
        return self._run([values])

    def first(self, values: Values) -> Any:
        return next(iter(self._run([values])), None)

    def write(self, rows: Sequence[Values]) -> None:
        """Runs it for each of the rows, which must all have the same keys."""
        if rows:
            self._run(rows)

    def _run(self, rows: Sequence[Values]) -> list[Any]:
        connection = current_connection()
        key = (connection.dialect.name, *rows[0])
        if key not in self._compiled:
            self._compiled[key] = _Compiled(self._build(), key[1:], connection.dialect)
        return self._compiled[key].run(connection, rows)


class _Compiled:
    def __init__(self, statement: Statement, keys: tuple[str, ...], dialect: Dialect) -> None:
        compiled = statement.compile(dialect=dialect, column_keys=list(keys))
        if compiled.insert_prefetch or compiled.update_prefetch or compiled.post_compile_params:
            raise TypeError(f"This cannot be prepared: {compiled}")
        self._names = None if compiled.positional else list(dict.fromkeys(compiled.bind_names.values()))
        binds = [(name, compiled.binds[name]) for name in compiled.positiontup or self._names or ()]
        if missing := [name for name, bind in binds if bind.required and name not in keys]:
            raise TypeError(f"No value for {missing}")
        columns = statement.exported_columns
        self._sql = str(compiled)
        self._inputs = [(name, bind.value) for name, bind in binds]
        self._to_driver = _by_position(bind.type.dialect_impl(dialect).bind_processor(dialect) for _, bind in binds)
        self._from_driver = _by_position(
            column.type.dialect_impl(dialect).result_processor(dialect, None) for column in columns
        )
        self._row: Any = namedtuple("Row", map(str, columns.keys()), rename=True)  # type: ignore[misc]

    def run(self, connection: Connection, rows: Sequence[Values]) -> list[Any]:
        parameters: list[Any] = _convert(
            [[row.get(name, fixed) for name, fixed in self._inputs] for row in rows], self._to_driver
        )
        if self._names:
            parameters = [dict(zip(self._names, each, strict=True)) for each in parameters]
        try:
            cursor = connection.connection.cursor()
            if rows[1:]:
                cursor.executemany(self._sql, parameters)
            else:
                cursor.execute(self._sql, parameters[0])
            found = list(cursor.fetchall()) if self._row._fields and not rows[1:] else []
        except connection.dialect.loaded_dbapi.Error as error:
            raise _as_sqlalchemy_would(connection, self._sql, error) from error
        return list(map(self._row._make, _convert(list(map(list, found)), self._from_driver))) if found else found


def _as_sqlalchemy_would(connection: Connection, sql: str, error: Any) -> Any:
    """A connection that was cut off leaves the pool."""
    dialect = connection.dialect
    if is_cut_off := dialect.is_disconnect(error, connection.connection, None):
        connection.invalidate(error)
    return DBAPIError.instance(sql, None, error, dialect.loaded_dbapi.Error, connection_invalidated=is_cut_off)


def _by_position(conversions: Iterable[Conversion | None]) -> list[tuple[int, Conversion]]:
    return [(position, convert) for position, convert in enumerate(conversions) if convert]


def _convert(rows: list[list[Any]], conversions: list[tuple[int, Conversion]]) -> list[list[Any]]:
    for position, convert in conversions:
        last = converted = _NOTHING
        for row in rows:
            if row[position] is not last:  # Bulk work gives every row the same instant.
                last = row[position]
                converted = convert(last)
            row[position] = converted
    return rows
