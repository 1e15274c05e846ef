"""Pieces of SQL that reports share."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Select, Text, cast, extract, func, select
from sqlalchemy.orm import aliased

from portal.core.db.database import db, is_sqlite
from portal.engine.enums import Result
from portal.entitlements.models import Transaction
from portal.festivals.models import Festival
from portal.scanning.models import Checkpoint, Scan, Undo

_Reversal = aliased(Transaction)
UNDONE = Scan.id.in_(select(Undo.scan_id))
SCAN_STANDS = (Scan.result == Result.GRANTED) & ~UNDONE
TRANSACTION_STANDS = Transaction.reverses_id.is_(None) & Transaction.id.not_in(
    select(_Reversal.reverses_id).where(_Reversal.reverses_id.is_not(None))
)


def rows_of(query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    """Runs a query without the ORM, which costs more than the query where rows are many."""
    return db.session.connection().execute(query).all()


def seconds_of(instant: Any) -> ColumnElement[int]:
    """Turns an instant into seconds since 1970, which are far cheaper to read and to divide."""
    seconds = extract("epoch", instant)
    return cast(seconds if is_sqlite() else func.floor(seconds), BigInteger)


def instant_of(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def joined(ids: Any) -> ColumnElement[str]:
    """Joins all of a group's ids in one cell, for `ids_in`. That is ten times as fast as a row for each."""
    return func.aggregate_strings(cast(ids, Text), ",")


def ids_in(cell: str) -> list[int]:
    return list(map(int, cell.split(",")))


def checkpoint_names(festival: Festival) -> dict[int, str]:
    """Returns the checkpoints' names in order, also those of deleted ones."""
    names = select(Checkpoint.id, Checkpoint.name).filter_by(festival_id=festival.id)
    return dict(rows_of(names.order_by(Checkpoint.name)))
