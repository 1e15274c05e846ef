"""Problems as pages, and as a message on the page that comes after a button."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.core.db import work
from portal.core.problems import Problem
from portal.web.kit.htmx import wants_partial


def problem_page(problem: Problem) -> ResponseReturnValue:
    if wants_partial():  # The page's script shows this text.
        return problem.message, problem.status, problem.headers | {"Content-Type": "text/plain; charset=utf-8"}
    if problem.status == 401:
        back = request.full_path.rstrip("?") if request.method == "GET" and request.path != "/" else None
        return redirect(url_for("accounts.login", next=back))
    back = request.referrer if (request.referrer or "").startswith(request.host_url) else None
    g.pop("festival", None)  # The database may be what failed, so this page must not need it.
    return render_template("kit/problem.html", problem=problem, back=back), problem.status, problem.headers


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
    """Redirects to the page with the button, filters and all, or else to `url`."""
    came_from = request.referrer or ""
    return redirect((came_from if came_from.startswith(request.host_url) else url) + anchor)
