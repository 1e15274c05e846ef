"""Runs a request again, from its start, when it lost a race that a second attempt settles."""

import logging
import random
import time
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request

from portal.app import bodies
from portal.core.db.races import is_worth_repeating

ATTEMPTS = 3
_LEFT = "stagedoor.attempts_left"

logger = logging.getLogger(__name__)


class _Again(BaseException):
    """Passes Flask's handlers, so that neither an answer nor the session's cookie is written."""


def around(app: WSGIApplication) -> WSGIApplication:
    def attempt(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ[_LEFT] = ATTEMPTS - 1
        try:
            while True:
                try:
                    return app(environ, start_response)
                except _Again:
                    environ[_LEFT] -= 1
                    environ[bodies.KEY].put_in(environ)
                    time.sleep(random.uniform(0, 0.02))  # Or the same two would meet again.
        finally:
            if body := environ.get(bodies.KEY):
                body.file.close()

    return attempt


def start_again_after(error: Exception) -> None:
    """Leaves this attempt, if the error is of that kind and attempts are left. Its unit of work has rolled back."""
    if is_worth_repeating(error) and request.environ.get(_LEFT):
        logger.info("A request lost a race, and starts again: %s", error)
        raise _Again
