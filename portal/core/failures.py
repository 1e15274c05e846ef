"""Turns whatever a request can raise into a problem, so that both doors answer alike."""

import logging

from flask import session
from flask_wtf.csrf import CSRFError
from pydantic import ValidationError
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm.exc import StaleDataError
from werkzeug.exceptions import HTTPException

from portal.core.problems import Problem, not_found
from portal.core.translation import _
from portal.core.validation import problem_from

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
            return Problem(413, "too_large", _("This is too large. A list can be 50 MB, and other data 5 MB."))
        case HTTPException():
            return Problem(error.code or 500, error.name.lower().replace(" ", "_"), error.description or error.name)
        case IntegrityError() | StaleDataError():
            logger.warning("A change lost a race: %s", error)
            return Problem(409, "conflict", _("Someone else changed this at the same moment. Try again."))
        case OperationalError() | PoolTimeoutError():
            logger.error("The database is unavailable: %s", error)
            return Problem(503, "unavailable", _("The database is not available. Nothing was saved."), retry_after=5)
    if isinstance(error.__cause__, ValidationError):  # APIFlask wraps these.
        return problem_from(error.__cause__)
    logger.error("Unexpected failure", exc_info=error)
    return Problem(500, "server_error", _("Something went wrong on the server. Nothing was saved."))
