"""Turns whatever a request can raise into a problem, so that both doors answer alike."""

import errno
import logging
import sqlite3

from flask import session
from flask_wtf.csrf import CSRFError
from pydantic import ValidationError
from sqlalchemy.exc import DBAPIError, IntegrityError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm.exc import StaleDataError
from werkzeug.exceptions import HTTPException

from portal.core import writability
from portal.core.db.races import is_worth_repeating
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.i18n.translation import _
from portal.core.problems import Problem, not_found
from portal.core.validation import problem_from

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SQLITE_CANNOT_WRITE = (
    sqlite3.SQLITE_IOERR_WRITE,
    sqlite3.SQLITE_IOERR_FSYNC,
    sqlite3.SQLITE_IOERR_TRUNCATE,
    sqlite3.SQLITE_IOERR_SHMSIZE,
    sqlite3.SQLITE_READONLY,
)
_POSTGRESQL_DISK_FULL = "53100"

logger = logging.getLogger(__name__)


def as_problem(error: Exception) -> Problem:
    match error:
        case Problem():
            return error
        case CSRFError() if "csrf_token" not in session:
            return Problem(400, "stale_page", _("You are no longer signed in. Reload the page to sign in again."))
        case CSRFError():
            return Problem(400, "stale_page", _("This page is out of date. Reload it and try again."))
        case HTTPException(code=404):
            return not_found()
        case HTTPException(code=413):
            message = _(
                "This is too large. A list can be 50 MB, a picture 25 MB, a ZIP of photos 1 GB and other data 5 MB."
            )
            return Problem(413, "too_large", message)
        case HTTPException():
            return Problem(error.code or 500, error.name.lower().replace(" ", "_"), _explain(error))
        case _ if isinstance(error, IntegrityError | StaleDataError) or is_worth_repeating(error):
            logger.warning("A change lost a race: %s", error)
            return Problem(409, "conflict", _("Someone else changed this at the same moment. Try again."))
        case _ if _is_disk_full(error):
            logger.error("The disk is full: %s", error)
            writability.note_failure()
            return Problem(503, "unavailable", _("The server's disk is full. Nothing was saved."), retry_after=5)
        case _ if _cannot_write(error):
            logger.error("The database cannot be written to: %s. Run `stagedoor doctor`.", error)
            writability.note_failure()
            message = _("The server cannot write to its disk, or a file has reached its size limit. Nothing was saved.")
            return Problem(503, "unavailable", message, retry_after=5)
        case _ if is_outage(error):
            logger.error("The database is unavailable: %s", error)
            return Problem(503, "unavailable", _("The database is not available. Nothing was saved."), retry_after=5)
    if isinstance(error.__cause__, ValidationError):  # APIFlask wraps these.
        return problem_from(error.__cause__)
    logger.error("Unexpected failure", exc_info=error)
    return Problem(500, "server_error", _("Something went wrong on the server. Nothing was saved."))


def is_outage(error: Exception) -> bool:
    """Tells whether the database failed, rather than our use of it. Taking SQLite's lock goes past SQLAlchemy."""
    is_cut_off = isinstance(error, DBAPIError) and error.connection_invalidated
    has_failed = is_cut_off or isinstance(error, OperationalError | PoolTimeoutError | sqlite3.OperationalError)
    return has_failed and not is_worth_repeating(error)


def _is_disk_full(error: Exception) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    return (
        (isinstance(cause, OSError) and cause.errno in _NO_ROOM)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
    )


def _cannot_write(error: Exception) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    return getattr(cause, "sqlite_errorcode", None) in _SQLITE_CANNOT_WRITE


def _explain(error: HTTPException) -> str:
    """Werkzeug has its errors in English only."""
    if current_language() == ENGLISH:
        return error.description or error.name
    match error.code:
        case 400:
            return _("The server could not understand this request.")
        case 405:
            return _("This address cannot be used in this way.")
        case 415:
            return _("The request has the wrong Content-Type.")
    return _("The server could not answer this request (%(status)s).", status=error.code)
