"""Failures that only say that another unit of work came first."""

import sqlite3

from sqlalchemy.exc import DBAPIError

_DEADLOCK, _SERIALIZATION_FAILURE, _FOREIGN_KEY = "40P01", "40001", "23503"


class Overtaken(Exception):
    """What this unit of work had checked was changed by another before it could commit."""


def is_worth_repeating(error: BaseException) -> bool:
    """Tells whether a second attempt would succeed, or find what has been deleted and say so."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return (
        isinstance(cause, Overtaken)
        or getattr(cause, "sqlstate", None) in (_DEADLOCK, _SERIALIZATION_FAILURE, _FOREIGN_KEY)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY
    )
