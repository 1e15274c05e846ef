"""The database: its session, the base of all models, and column types that act alike on SQLite and PostgreSQL."""

import enum
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import Any, ClassVar, TypeVar, cast

from flask import Flask
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import (
    JSON,
    BigInteger,
    Connection,
    DateTime,
    Dialect,
    Enum,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    make_url,
    text,
)
from sqlalchemy.dialects import postgresql
from sqlalchemy.dialects import sqlite as sqlite_dialect
from sqlalchemy.event import listen
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from portal.core import clock
from portal.core.db import sqlite
from portal.core.settings import Settings
from portal.core.wiring import Declaration

T = TypeVar("T")

# Without these, a PostgreSQL machine that has gone silent holds each request for minutes. The URL can set others.
_PATIENCE = {"connect_timeout": 3, "tcp_user_timeout": 10_000, "keepalives_idle": 5, "keepalives_interval": 2}


class UtcDateTime(TypeDecorator[datetime]):
    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("An instant needs a time zone.")
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


Whole = BigInteger().with_variant(Integer(), "sqlite")  # SQLite numbers rows only in a column named INTEGER.
Json = JSON(none_as_null=True)


class Model(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        int: Whole,
        str: Text,
        datetime: UtcDateTime,
        dict[str, Any]: Json,
        enum.StrEnum: Enum(
            enum.StrEnum, native_enum=False, length=32, values_callable=lambda words: [word.value for word in words]
        ),
    }

    def __init_subclass__(cls, **options: Any) -> None:
        """Puts a model's `__audit__` on its table, where the audit log finds it for Core statements too."""
        super().__init_subclass__(**options)
        if "__audit__" in cls.__dict__:
            cls.table().info["audit"] = cls.__dict__["__audit__"]

    @classmethod
    def table(cls) -> Table:
        """Returns the table, for Core statements, which skip the cost of the ORM on hot and bulk paths."""
        return cast(Table, cls.__table__)


class Record(Model):
    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-2)
    created_at: Mapped[datetime] = mapped_column(default=clock.now, sort_order=1)
    updated_at: Mapped[datetime] = mapped_column(default=clock.now, onupdate=clock.now, sort_order=1)


# For tables whose rows are really deleted: without it SQLite hands a deleted row's id to the next one.
NEVER_REUSE_IDS = {"sqlite_autoincrement": True}


def only_where(condition: str) -> dict[str, Any]:
    """Returns the arguments that make an index partial."""
    return {"sqlite_where": text(condition), "postgresql_where": text(condition)}


db = SQLAlchemy(metadata=Model.metadata, session_options={"expire_on_commit": False})


def init_app(app: Flask, settings: Settings) -> None:
    options: dict[str, Any] = {"hide_parameters": True, "pool_size": 8}
    if settings.database.startswith("sqlite"):
        options |= {"connect_args": {"factory": sqlite.Connection}, "pool_use_lifo": True}
    else:
        chosen = make_url(settings.database).query
        patience = {name: value for name, value in _PATIENCE.items() if name not in chosen}
        options |= {"pool_pre_ping": True, "connect_args": patience}
    app.config.update(SQLALCHEMY_DATABASE_URI=settings.database, SQLALCHEMY_ENGINE_OPTIONS=options)
    db.init_app(app)


def current_connection() -> Connection:
    """Returns the unit of work's connection, like `db.session.connection()` but without looking for it each time."""
    session = db.session()
    connection: Connection | None = session.info.get("connection")
    if connection is None or connection.closed:
        connection = session.info["connection"] = session.connection()
    return connection


def is_sqlite() -> bool:
    return db.engine.dialect.name == "sqlite"


def upsert(table: Table) -> sqlite_dialect.Insert | postgresql.Insert:
    """Makes an INSERT that offers `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return sqlite_dialect.insert(table) if is_sqlite() else postgresql.insert(table)


def batches(things: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    """Yields the things in lists. The default size keeps an IN (…) well below either database's limit on parameters."""
    iterator = iter(things)
    while batch := list(islice(iterator, size)):
        yield batch


@dataclass(frozen=True)
class DatabaseHook(Declaration):
    """A function that SQLAlchemy calls at one of its events, for every session or for every model."""

    target: type[Session] | type[Model]
    event: str
    run: Callable[..., Any]

    def attach(self) -> None:
        listen(self.target, self.event, self.run, propagate=True)
