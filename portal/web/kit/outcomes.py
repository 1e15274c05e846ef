"""For buttons: what they did, or why they could not, is shown on the page that comes next."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect, request
from flask.typing import ResponseReturnValue

from portal.core.db import work
from portal.core.problems import Problem


@contextmanager
def telling_refusals() -> Iterator[None]:
    try:
        yield
    except Problem as problem:
        if problem.status not in (403, 409, 422):
            raise
        work.rollback()
        flash(next((messages[0] for messages in problem.errors.values()), problem.message), "danger")


def back_or(url: str, anchor: str = "") -> ResponseReturnValue:
    """To the page with the button, filters and all."""
    came_from = request.referrer or ""
    return redirect((came_from if came_from.startswith(request.host_url) else url) + anchor)
