"""Failures that only say that another unit of work came first."""

from sqlalchemy.exc import DBAPIError

_DEADLOCK, _SERIALIZATION_FAILURE = "40P01", "40001"


class Overtaken(Exception):
    """What this unit of work had checked was changed by another before it could commit."""


def is_worth_repeating(error: BaseException) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    return isinstance(cause, Overtaken) or getattr(cause, "sqlstate", None) in (_DEADLOCK, _SERIALIZATION_FAILURE)
